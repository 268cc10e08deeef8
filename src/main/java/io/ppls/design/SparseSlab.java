package io.ppls.design;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;

/**
 * Rows of a sparse design, holding only each term's few non-zero values. The loops over those are
 * written out for cubics, because a loop of four costs more than its arithmetic.
 */
final class SparseSlab implements Design.Slab {
  private static final int CUBIC = 4;

  /** With at least this many vectors, it pays to transpose them and use SIMD instructions. */
  private static final int MANY_VECTORS = 8;

  /**
   * One term's values.
   *
   * @param start its first design column
   * @param firsts [row]: which of its columns the row's values start at
   * @param values [row * support + i]
   */
  private record Part(int start, int size, int support, int[] firsts, double[] values) {}

  private final int[] rows;
  private final int columns;
  private final Part[] parts;

  /** Takes each term's first column, and its points as [term][row]. */
  SparseSlab(int[] rows, List<Term> terms, int[] starts, double[][] points) {
    this.rows = rows;
    this.columns = starts[terms.size()];
    this.parts = new Part[terms.size()];
    for (int t = 0; t < parts.length; t++) {
      Term term = terms.get(t);
      parts[t] =
          new Part(
              starts[t],
              term.size(),
              term.support(),
              new int[rows.length],
              new double[rows.length * term.support()]);
      if (rows.length > 0) {
        term.evaluate(points[t], parts[t].firsts, parts[t].values);
      }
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
      for (Part part : parts) {
        gather(part, vectors[v], products[v]);
      }
    }
    return products;
  }

  @Override
  public void addTransposeTimes(double[][] factors, double[][] out, Compute compute) {
    for (int v = 0; v < factors.length; v++) {
      for (Part part : parts) {
        scatter(part, part.values, factors[v], out[v]);
      }
    }
  }

  @Override
  public void addSquares(double[] weights, double[] out) {
    for (Part part : parts) {
      double[] squares = part.values.clone();
      Vectors.multiply(part.values, squares);
      scatter(part, squares, weights, out);
    }
  }

  /** Multiplies each row by its factor. */
  void scaleRows(double[] factors) {
    for (Part part : parts) {
      for (int i = 0; i < part.values.length; i++) {
        part.values[i] *= factors[i / part.support];
      }
    }
  }

  /** Z * matrix. */
  double[][] timesColumns(double[][] matrix) {
    double[][] product = Matrices.zeros(rows.length, matrix[0].length);
    for (Part part : parts) {
      for (int row = 0; row < rows.length; row++) {
        Vectors.addRows(
            part.values,
            row * part.support,
            matrix,
            part.start + part.firsts[row],
            part.support,
            product[row]);
      }
    }
    return product;
  }

  /** Returns one row as a dense array. */
  double[] row(int row) {
    double[] values = new double[columns];
    for (Part part : parts) {
      System.arraycopy(
          part.values, row * part.support, values, part.start + part.firsts[row], part.support);
    }
    return values;
  }

  /** [column][row]: a range of the rows as a dense, transposed matrix. */
  double[][] asColumns(int from, int to) {
    double[][] transposed = Matrices.zeros(columns, to - from);
    for (Part part : parts) {
      for (int row = from; row < to; row++) {
        for (int i = 0; i < part.support; i++) {
          transposed[part.start + part.firsts[row] + i][row - from] =
              part.values[row * part.support + i];
        }
      }
    }
    return transposed;
  }

  /** Adds the products of two terms' columns to a block that is laid out row by row. */
  void addProducts(int firstTerm, int secondTerm, double[] block) {
    Part first = parts[firstTerm];
    Part second = parts[secondTerm];
    if (first.support == CUBIC && second.support == CUBIC) {
      addCubicProducts(first, second, block);
      return;
    }
    for (int row = 0; row < rows.length; row++) {
      for (int i = 0; i < first.support; i++) {
        int at = (first.firsts[row] + i) * second.size + second.firsts[row];
        for (int j = 0; j < second.support; j++) {
          block[at + j] +=
              first.values[row * first.support + i] * second.values[row * second.support + j];
        }
      }
    }
  }

  private static void addCubicProducts(Part first, Part second, double[] block) {
    double[] left = first.values;
    double[] right = second.values;
    int width = second.size;
    for (int row = 0; row < first.firsts.length; row++) {
      int corner = first.firsts[row] * width + second.firsts[row];
      double right0 = right[CUBIC * row];
      double right1 = right[CUBIC * row + 1];
      double right2 = right[CUBIC * row + 2];
      double right3 = right[CUBIC * row + 3];
      for (int i = 0; i < CUBIC; i++, corner += width) {
        double factor = left[CUBIC * row + i];
        block[corner] += factor * right0;
        block[corner + 1] += factor * right1;
        block[corner + 2] += factor * right2;
        block[corner + 3] += factor * right3;
      }
    }
  }

  /** out[row] += the row's values . their entries of the vector. */
  private static void gather(Part part, double[] vector, double[] out) {
    double[] own = part.values;
    int support = part.support;
    for (int row = 0; row < out.length; row++) {
      int from = row * support;
      int at = part.start + part.firsts[row];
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

  /**
   * The transpose of {@link #gather}: adds each row's values, times its factor, to their columns.
   */
  private static void scatter(Part part, double[] own, double[] factors, double[] out) {
    int support = part.support;
    for (int row = 0; row < part.firsts.length; row++) {
      int from = row * support;
      int at = part.start + part.firsts[row];
      double factor = factors[row];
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
}
