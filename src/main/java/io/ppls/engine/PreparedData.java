package io.ppls.engine;

import io.ppls.data.Rounding;
import io.ppls.data.Weights;
import io.ppls.design.Design;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.preprocessing.LearnedPreprocessing;

/**
 * All rows, with the preprocessing, knots and centres that were learned from some of them.
 *
 * @param responses [response][row], minus the origin
 * @param responseOrigin [response]: the mean of the rows that it was learned from
 */
record PreparedData(
    LearnedPreprocessing preprocessing,
    Design design,
    double[][] responses,
    double[] responseOrigin) {
  /** Centres the responses on the given rows. A response that is constant there becomes zero. */
  static PreparedData of(LearnedPreprocessing preprocessing, Design design, int[] rows) {
    double[][] centred = Matrices.copy(design.data().responses().values());
    Weights weights = design.data().weights().subset(rows);
    double[] origin = new double[centred.length];
    for (int r = 0; r < centred.length; r++) {
      double[] values = Vectors.pick(centred[r], rows);
      origin[r] = weights.mean(values);
      Vectors.shift(-origin[r], centred[r]);
      if (Rounding.isConstant(values)) {
        for (int row : rows) {
          centred[r][row] = 0;
        }
      }
    }
    return new PreparedData(preprocessing, design, centred, origin);
  }

  Weights weights() {
    return design.data().weights();
  }
}
