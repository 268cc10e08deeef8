package io.ppls.features;

import io.ppls.data.Predictors;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;

/**
 * Rows of a spline design, holding only each predictor's few non-zero values. The loops over those
 * are written out for cubics, because a loop of four costs more than its arithmetic.
 */
final class SplineSlab implements Design.Slab {
  private static final int CUBIC = 4;

  /** From this many on, it pays to lay vectors side by side and use whole registers on them. */
  private static final int MANY_VECTORS = 8;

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
    double[][] points = Matrices.transpose(Matrices.of(rows.length, i -> predictors.row(rows[i])));
    for (int j = 0; j < points.length; j++) {
      basis.splines().get(j).evaluate(points[j], firsts[j], values[j]);
    }
  }

  @Override
  public int[] rows() {
    return rows;
  }

  @Override
  public double[][] times(double[][] vectors, Compute compute) {
    if (vectors.length >= MANY_VECTORS) {
      return Matrices.transpose(timesColumns(Matrices.transpose(vectors)));
    }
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
    double[] squares = new double[rows.length * support];
    for (int j = 0; j < firsts.length; j++) {
      Arrays.fill(squares, 0);
      Vectors.addSquares(1, values[j], squares);
      for (int row = 0; row < rows.length; row++) {
        scatter(1, squares, row * support, out, j * size + firsts[j][row]);
      }
    }
  }

  /** Z * matrix. */
  double[][] timesColumns(double[][] matrix) {
    double[][] product = Matrices.zeros(rows.length, matrix[0].length);
    for (int j = 0; j < firsts.length; j++) {
      for (int row = 0; row < rows.length; row++) {
        Vectors.addRows(
            values[j], row * support, matrix, j * size + firsts[j][row], support, product[row]);
      }
    }
    return product;
  }

  /** Some of the rows, zeros and all, as columns. */
  double[][] asColumns(int from, int to) {
    double[][] columns = Matrices.zeros(firsts.length * size, to - from);
    for (int j = 0; j < firsts.length; j++) {
      for (int row = from; row < to; row++) {
        for (int i = 0; i < support; i++) {
          columns[j * size + firsts[j][row] + i][row - from] = values[j][row * support + i];
        }
      }
    }
    return columns;
  }

  /** Adds the products of two predictors' splines to a flat square block. */
  void addProducts(int first, int second, double[] block) {
    double[] left = values[first];
    double[] right = values[second];
    int[] leftFirsts = firsts[first];
    int[] rightFirsts = firsts[second];
    for (int row = 0; row < rows.length; row++) {
      int corner = leftFirsts[row] * size + rightFirsts[row];
      if (support == CUBIC) {
        double right0 = right[CUBIC * row];
        double right1 = right[CUBIC * row + 1];
        double right2 = right[CUBIC * row + 2];
        double right3 = right[CUBIC * row + 3];
        for (int i = 0; i < CUBIC; i++, corner += size) {
          double factor = left[CUBIC * row + i];
          block[corner] += factor * right0;
          block[corner + 1] += factor * right1;
          block[corner + 2] += factor * right2;
          block[corner + 3] += factor * right3;
        }
      } else {
        for (int i = 0; i < support; i++) {
          scatter(left[row * support + i], right, row * support, block, corner + i * size);
        }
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
