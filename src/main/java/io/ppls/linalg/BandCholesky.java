package io.ppls.linalg;

import static io.ppls.linalg.Kernels.KERNELS;

import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.Optional;

/** The lower factor L of a positive definite band matrix. Solves overwrite their argument. */
public final class BandCholesky {
  private final double[][] rows;
  private final double[] inverseDiagonal;
  private final int bandwidth;

  /** The two subdiagonals, padded. They are a fast path for first and second differences. */
  private final double[] below1;

  private final double[] below2;

  /** Takes rows of L laid out as in {@link BandMatrix}. */
  public BandCholesky(double[][] rows) {
    this.rows = rows;
    this.inverseDiagonal = Vectors.of(rows.length, i -> 1 / below(i, 0));
    this.bandwidth = Arrays.stream(rows).mapToInt(row -> row.length - 1).max().orElse(0);
    int narrow = bandwidth == 1 || bandwidth == 2 ? rows.length + 2 : 0;
    this.below1 = Vectors.of(narrow, i -> below(i, 1));
    this.below2 = Vectors.of(narrow, i -> below(i, 2));
  }

  /** Factors I + weight * k; empty if that is not positive definite. */
  public static Optional<BandCholesky> ofIdentityPlus(
      double weight, BandMatrix k, Compute compute) {
    return ofDiagonalPlus(Vectors.filled(k.size(), 1), weight, k, compute::checkpoint);
  }

  /** Factors diag(addends) + weight * k; empty if that is not positive definite. */
  public static Optional<BandCholesky> ofDiagonalPlus(
      double[] addends, double weight, BandMatrix k, Runnable checkpoint) {
    double[][] factor = new double[k.size()][];
    for (int i = 0; i < factor.length; i++) {
      if (i % 64 == 0) {
        checkpoint.run();
      }
      double[] row = weight == 0 ? new double[1] : k.rows()[i].clone();
      Vectors.scale(weight, row);
      int last = row.length - 1;
      for (int at = 0; at < last; at++) {
        double[] earlier = factor[i - last + at];
        int overlap = Math.min(at, earlier.length - 1);
        double known =
            KERNELS.dot(row, at - overlap, earlier, earlier.length - 1 - overlap, overlap);
        row[at] = (row[at] - known) / earlier[earlier.length - 1];
      }
      double diagonal = addends[i] + row[last];
      double pivot = diagonal - KERNELS.dot(row, 0, row, 0, last);
      if (!(pivot > 1e-14 * Math.max(addends[i], diagonal))) {
        return Optional.empty();
      }
      row[last] = Math.sqrt(pivot);
      factor[i] = row;
    }
    return Optional.of(new BandCholesky(factor));
  }

  public double[][] rows() {
    return rows;
  }

  /** x = inverse(L) * x. */
  public void solveLower(double[] x) {
    if (bandwidth == 0) {
      Vectors.multiply(inverseDiagonal, x);
    } else if (bandwidth <= 2) {
      double previous1 = 0;
      double previous2 = 0;
      for (int i = 0; i < rows.length; i++) {
        double inverse = inverseDiagonal[i];
        x[i] = (x[i] - below2[i] * previous2) * inverse - below1[i] * inverse * previous1;
        previous2 = previous1;
        previous1 = x[i];
      }
    } else {
      for (int i = 0; i < rows.length; i++) {
        int length = rows[i].length - 1;
        x[i] = (x[i] - KERNELS.dot(rows[i], 0, x, i - length, length)) * inverseDiagonal[i];
      }
    }
  }

  /** x = inverse(transpose(L)) * x. */
  public void solveUpper(double[] x) {
    if (bandwidth == 0) {
      Vectors.multiply(inverseDiagonal, x);
    } else if (bandwidth <= 2) {
      double next1 = 0;
      double next2 = 0;
      for (int i = rows.length - 1; i >= 0; i--) {
        double inverse = inverseDiagonal[i];
        x[i] = (x[i] - below2[i + 2] * next2) * inverse - below1[i + 1] * inverse * next1;
        next2 = next1;
        next1 = x[i];
      }
    } else {
      for (int i = rows.length - 1; i >= 0; i--) {
        int length = rows[i].length - 1;
        x[i] *= inverseDiagonal[i];
        KERNELS.addScaled(-x[i], rows[i], 0, x, i - length, length);
      }
    }
  }

  /** matrix = inverse(L * transpose(L)) * matrix. Solving many columns at once vectorises. */
  public void solveColumns(double[][] matrix) {
    if (bandwidth == 1 || bandwidth == 2) {
      solveColumnsOfNarrowBand(matrix);
      return;
    }
    for (int i = 0; i < rows.length; i++) {
      for (int distance = 1; distance < rows[i].length; distance++) {
        Vectors.addScaled(-below(i, distance), matrix[i - distance], matrix[i]);
      }
      Vectors.scale(inverseDiagonal[i], matrix[i]);
    }
    for (int i = rows.length - 1; i >= 0; i--) {
      Vectors.scale(inverseDiagonal[i], matrix[i]);
      for (int distance = 1; distance < rows[i].length; distance++) {
        Vectors.addScaled(-below(i, distance), matrix[i], matrix[i - distance]);
      }
    }
  }

  /** Beyond the ends the factors are 0, so any finite row serves there. */
  private void solveColumnsOfNarrowBand(double[][] matrix) {
    int last = rows.length - 1;
    for (int i = 0; i <= last; i++) {
      substitute(
          below1[i],
          matrix[Math.max(0, i - 1)],
          below2[i],
          matrix[Math.max(0, i - 2)],
          inverseDiagonal[i],
          matrix[i]);
    }
    for (int i = last; i >= 0; i--) {
      substitute(
          below1[i + 1],
          matrix[Math.min(last, i + 1)],
          below2[i + 2],
          matrix[Math.min(last, i + 2)],
          inverseDiagonal[i],
          matrix[i]);
    }
  }

  private static void substitute(
      double near, double[] nearRow, double far, double[] farRow, double inverse, double[] row) {
    for (int j = 0; j < row.length; j++) {
      row[j] = (row[j] - near * nearRow[j] - far * farRow[j]) * inverse;
    }
  }

  private double below(int row, int distance) {
    boolean stored = row < rows.length && distance < rows[row].length;
    return stored ? rows[row][rows[row].length - 1 - distance] : 0;
  }
}
