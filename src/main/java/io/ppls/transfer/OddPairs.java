package io.ppls.transfer;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds the standards whose two scans do not look like one sample. */
public final class OddPairs {
  /** A pair is odd if it differs this many times more than the median pair does. */
  private static final double TIMES_THE_USUAL = 4;

  /** It is odd too if another standard's scan fits at less than this share of the distance. */
  private static final double CLOSER = 0.5;

  private static final double ROUNDING = 1e-6;

  private OddPairs() {}

  /** Compares the given columns, along a spectrum or each on its own scale. */
  public static int[] among(Standards standards, int[] columns, boolean isSpectrum) {
    double[][] first = shapes(standards.first(), columns, isSpectrum);
    double[][] second = shapes(standards.second(), columns, isSpectrum);
    int count = standards.count();
    double[][] differences = Matrices.transpose(Matrices.minus(second, first));
    double[] usual = Vectors.of(differences.length, j -> Vectors.quantile(differences[j], 0.5));
    Arrays.stream(second).forEach(row -> Vectors.subtract(usual, row));
    double[][] distances =
        Matrices.of(count, b -> Vectors.of(count, a -> distance(first[a], second[b])));
    double typical = Vectors.quantile(Vectors.of(count, j -> distances[j][j]), 0.5);
    return IntStream.range(0, count)
        .filter(
            j ->
                distances[j][j] > ROUNDING * Vectors.norm(first[j])
                    && (distances[j][j] > TIMES_THE_USUAL * typical
                        || Arrays.stream(distances[j]).min().orElseThrow()
                            < CLOSER * distances[j][j]))
        .toArray();
  }

  /** Baseline and scatter change with each filling of a cup, so only a spectrum's shape counts. */
  private static double[][] shapes(double[][] rows, int[] columns, boolean isSpectrum) {
    double[][] picked = Matrices.of(rows.length, i -> Vectors.pick(rows[i], columns));
    if (isSpectrum) {
      return Matrices.of(rows.length, i -> standardized(picked[i]));
    }
    double[][] byColumn = Matrices.transpose(picked);
    return Matrices.transpose(Matrices.of(columns.length, j -> standardized(byColumn[j])));
  }

  private static double[] standardized(double[] values) {
    double[] centred = values.clone();
    Vectors.shift(-Vectors.mean(values), centred);
    double size = Vectors.norm(centred);
    return Vectors.times(size > 0 ? 1 / size : 0, centred);
  }

  private static double distance(double[] one, double[] other) {
    return Vectors.norm(Vectors.of(one.length, j -> one[j] - other[j]));
  }
}
