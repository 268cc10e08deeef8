package io.ppls.penalty;

import io.ppls.data.Stretch;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;

/** Penalises roughness: the squared differences of neighbouring weights. */
public final class DifferencePenalty {
  private DifferencePenalty() {}

  /** A block diagonal matrix: for each weight, that weight times D'D of the given size. */
  public static BandMatrix of(int order, int blockSize, double[] blockWeights) {
    double[][] block = block(order, blockSize);
    return new BandMatrix(
        Matrices.of(
            blockSize * blockWeights.length,
            i -> {
              double[] row = block[i % blockSize];
              return Vectors.of(row.length, j -> blockWeights[i / blockSize] * row[j]);
            }));
  }

  /**
   * A matrix over {@code columns} columns, with a block D'D for each stretch and zeros elsewhere.
   */
  public static BandMatrix along(int order, List<Stretch> stretches, int columns) {
    double[][] rows = Matrices.zeros(columns, 1);
    for (Stretch stretch : stretches) {
      System.arraycopy(block(order, stretch.count()), 0, rows, stretch.first(), stretch.count());
    }
    return new BandMatrix(rows);
  }

  private static double[][] block(int order, int size) {
    double[] stencil = stencil(order);
    double[][] rows = Matrices.of(size, i -> new double[Math.min(i, order) + 1]);
    for (int start = 0; start + order < size; start++) {
      for (int i = 0; i <= order; i++) {
        double[] row = rows[start + i];
        for (int j = 0; j <= i; j++) {
          row[row.length - 1 - (i - j)] += stencil[i] * stencil[j];
        }
      }
    }
    return rows;
  }

  /** Binomial coefficients of alternating sign. */
  private static double[] stencil(int order) {
    double[] stencil = new double[order + 1];
    stencil[0] = 1;
    for (int i = 1; i <= order; i++) {
      stencil[i] = -stencil[i - 1] * (order - i + 1) / i;
    }
    return stencil;
  }
}
