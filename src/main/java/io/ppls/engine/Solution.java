package io.ppls.engine;

import io.ppls.features.Basis;
import io.ppls.features.FittedModel;
import io.ppls.features.KernelBasis;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;

/**
 * One trial's components as weights on design columns. Their training scores are orthonormal.
 *
 * @param center the design columns' training means
 * @param rotation [component][design column]
 * @param loadings [component][design column]; empty for kernels
 */
record Solution(
    Trajectory path, Basis basis, double[] center, double[][] rotation, double[][] loadings) {
  static Solution amongColumns(Trajectory path, double[][] rotation, double[][] loadings) {
    Training training = path.trial.training();
    return new Solution(
        path, training.frame.design().basis(), training.center(), rotation, loadings);
  }

  static Solution amongRows(Trajectory path, KernelBasis basis, double[] center, double[][] mixes) {
    return new Solution(path, basis, center, mixes, new double[0][]);
  }

  FittedModel model() {
    Training training = path.trial.training();
    int responses = training.responseMeans.length;
    double[][] coefficients = Matrices.zeros(responses, center.length);
    double[] intercepts = new double[responses];
    for (int r = 0; r < responses; r++) {
      for (int a = 0; a < rotation.length; a++) {
        Vectors.addScaled(path.responseLoadings.get(a)[r], rotation[a], coefficients[r]);
      }
      double mean = training.frame.responseOrigin()[r] + training.responseMeans[r];
      intercepts[r] = mean - Vectors.dot(center, coefficients[r]);
    }
    return new FittedModel(training.frame.source().transforms(), basis, intercepts, coefficients);
  }
}
