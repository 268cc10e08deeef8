package io.ppls.learner;

import io.ppls.linalg.Vectors;
import java.util.List;

/**
 * What a learner chose: one lambda and component count, or else a weight for each candidate of a
 * blend.
 *
 * @param candidates empty unless the model is a blend
 * @param leftOut says in words what the learner did not try
 */
public record Choice(
    double lambda, int components, List<Candidate> candidates, List<String> leftOut) {

  /** One candidate, with one value per response. Its errors are those that chose it. */
  public record Candidate(
      String name, double[] weights, double[] rmse, double[] lambdas, int[] components) {
    /** Has the mean weight and the root mean square error of all responses in the first place. */
    public Candidate pooled() {
      double[] error = {Vectors.norm(rmse) / Math.sqrt(rmse.length)};
      return new Candidate(name, new double[] {Vectors.mean(weights)}, error, lambdas, components);
    }
  }

  public static Choice ofCell(double lambda, int components) {
    return new Choice(lambda, components, List.of(), List.of());
  }

  public static Choice ofBlend(List<Candidate> candidates, List<String> leftOut) {
    return new Choice(0, 1, candidates, leftOut);
  }

  public boolean isBlend() {
    return !candidates.isEmpty();
  }
}
