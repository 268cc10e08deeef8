package io.ppls.diagnostics;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;

/**
 * Places design rows among a model's components.
 *
 * @param rotation [component][design column]: weights that give the scores
 * @param loadings [component][design column]; empty for kernels, whose features are not at hand
 */
public record ScoreSpace(
    double[] center,
    double[] scales,
    double[][] rotation,
    double[][] loadings,
    double[] variances) {

  /**
   * Where one row lies.
   *
   * @param t2 Hotelling's distance from the centre, within the components
   * @param q the squared distance from the components; 0 without loadings
   */
  public record Place(double[] scores, double t2, double q) {}

  /** Overwrites each row with what the components leave of it, scaled. */
  public List<Place> locate(double[][] designRows, Compute compute) {
    for (double[] row : designRows) {
      Vectors.subtract(center, row);
    }
    double[][] scores = Products.dots(designRows, rotation, compute);
    if (loadings.length > 0) {
      double[][] negated = Matrices.zeros(scores.length, rotation.length);
      Matrices.addScaled(-1, scores, negated);
      Products.add(negated, loadings, designRows, compute);
    }
    Place[] places = new Place[scores.length];
    Arrays.setAll(places, i -> new Place(scores[i], t2(scores[i]), q(designRows[i])));
    return Arrays.asList(places);
  }

  private double t2(double[] scores) {
    return Vectors.sum(Vectors.of(scores.length, a -> scores[a] * scores[a] / variances[a]));
  }

  private double q(double[] residual) {
    Vectors.divide(scales, residual);
    return loadings.length == 0 ? 0 : Vectors.dot(residual, residual);
  }
}
