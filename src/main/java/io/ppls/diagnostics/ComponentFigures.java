package io.ppls.diagnostics;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;

/**
 * What a model's components explain, and where the sampled training rows lie among them.
 *
 * @param explainedX [component]; empty for kernels
 * @param explainedY [component][response]
 * @param vip [predictor, then category]; empty for kernels
 * @param scores [component][sampled row]
 * @param t2 [sampled row]
 * @param q [sampled row]; empty for kernels
 * @param heldOutT2 [sampled row], like the held-out Q; empty unless the limits come from them
 */
public record ComponentFigures(
    double[] explainedX,
    double[][] explainedY,
    double[] vip,
    double[][] scores,
    double[] t2,
    double[] q,
    double[] heldOutT2,
    double[] heldOutQ) {

  /** Least squares and blends have no components. */
  public static final ComponentFigures NONE =
      new ComponentFigures(
          new double[0],
          new double[0][],
          new double[0],
          new double[0][],
          new double[0],
          new double[0],
          new double[0],
          new double[0]);

  static ComponentFigures of(
      Components components, List<ScoreSpace.Place> places, List<ScoreSpace.Place> heldOut) {
    return new ComponentFigures(
        components.explainedX(),
        components.explainedY(),
        components.vip(),
        Matrices.transpose(Matrices.of(places.size(), i -> places.get(i).scores())),
        Vectors.of(places.size(), i -> places.get(i).t2()),
        Vectors.of(components.hasLoadings() ? places.size() : 0, i -> places.get(i).q()),
        Vectors.of(heldOut.size(), i -> heldOut.get(i).t2()),
        Vectors.of(heldOut.size(), i -> heldOut.get(i).q()));
  }
}
