package io.ppls.fit;

import io.ppls.linalg.Matrices;
import io.ppls.model.Spline;
import io.ppls.model.SplineBasis;
import io.ppls.pool.Compute;

/**
 * Rows of a spline design, holding only each predictor's few non-zero values. The loops over those
 * are written out for cubics, because a loop of four costs more than its arithmetic.
 */
final class SplineSlab implements Design.Slab {
  private static final int CUBIC = 4;

  private final int[] rows;
  private final int size;
  private final int support;

  /** [predictor][row]: which spline the row's values start at. */
  private final int[][] firsts;

  /** [predictor][row * support + i]. */
  private final double[][] values;

  SplineSlab(Predictors predictors, SplineBasis basis, int[] rows) {
    this.rows = rows;
    this.size = basis.shape().size();
    this.support = basis.shape().support();
    this.firsts = new int[predictors.count()][rows.length];
    this.values = Matrices.zeros(predictors.count(), rows.length * support);
    double[] point = new double[support];
    for (int j = 0; j < firsts.length; j++) {
      Spline spline = basis.splines().get(j);
      for (int row = 0; row < rows.length; row++) {
        firsts[j][row] = spline.evaluate(predictors.get(rows[row], j), point);
        System.arraycopy(point, 0, values[j], row * support, support);
      }
    }
  }

  @Override
  public int[] rows() {
    return rows;
  }

  @Override
  public double[][] times(double[][] vectors, Compute compute) {
    double[][] products = Matrices.zeros(vectors.length, rows.length);
    for (int v = 0; v < vectors.length; v++) {
      for (int j = 0; j < firsts.length; j++) {
        gather(j, vectors[v], products[v]);
      }
    }
    return products;
  }

  @Override
  public void addTransposeTimes(double[][] weights, double[][] out, Compute compute) {
    for (int v = 0; v < weights.length; v++) {
      for (int j = 0; j < firsts.length; j++) {
        for (int row = 0; row < rows.length; row++) {
          scatter(weights[v][row], values[j], row * support, out[v], j * size + firsts[j][row]);
        }
      }
    }
  }

  @Override
  public void addSquares(double[] out) {
    for (int j = 0; j < firsts.length; j++) {
      for (int row = 0; row < rows.length; row++) {
        for (int i = 0; i < support; i++) {
          double value = values[j][row * support + i];
          out[j * size + firsts[j][row] + i] += value * value;
        }
      }
    }
  }

  /** Adds the products of two predictors' splines to a flat square block. */
  void addProducts(int first, int second, double[] block) {
    double[] left = values[first];
    double[] right = values[second];
    for (int row = 0; row < rows.length; row++) {
      int corner = firsts[first][row] * size + firsts[second][row];
      for (int i = 0; i < support; i++) {
        scatter(left[row * support + i], right, row * support, block, corner + i * size);
      }
    }
  }

  private void gather(int predictor, double[] vector, double[] out) {
    double[] own = values[predictor];
    int[] first = firsts[predictor];
    for (int row = 0; row < rows.length; row++) {
      int from = row * support;
      int at = predictor * size + first[row];
      if (support == CUBIC) {
        out[row] +=
            (own[from] * vector[at] + own[from + 1] * vector[at + 1])
                + (own[from + 2] * vector[at + 2] + own[from + 3] * vector[at + 3]);
      } else {
        for (int i = 0; i < support; i++) {
          out[row] += own[from + i] * vector[at + i];
        }
      }
    }
  }

  private void scatter(double factor, double[] own, int from, double[] out, int at) {
    if (support == CUBIC) {
      out[at] += factor * own[from];
      out[at + 1] += factor * own[from + 1];
      out[at + 2] += factor * own[from + 2];
      out[at + 3] += factor * own[from + 3];
    } else {
      for (int i = 0; i < support; i++) {
        out[at + i] += factor * own[from + i];
      }
    }
  }
}
