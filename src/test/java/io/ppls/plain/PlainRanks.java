package io.ppls.plain;

import java.util.Arrays;

/** The kernel on ranks, by counting and comparing every pair. */
public final class PlainRanks {
  private PlainRanks() {}

  /** The rank of any value among fewer than 100 known ones, so that each of them is a knot. */
  public static double rank(double[] known, double value) {
    double below = Arrays.stream(known).filter(x -> x <= value).max().orElse(Double.NaN);
    double above = Arrays.stream(known).filter(x -> x >= value).min().orElse(below);
    if (Double.isNaN(below) || below == above) {
      return counted(known, above);
    }
    return (counted(known, below) * (above - value) + counted(known, above) * (value - below))
        / (above - below);
  }

  public static double counted(double[] known, double value) {
    return Arrays.stream(known).map(x -> x < value ? 1 : x == value ? 0.5 : 0).sum() / known.length;
  }

  /**
   * [any row][known row], where the known rows come first.
   *
   * @param levels [row]: its level in one category; all the same if there is none
   */
  public static double[][] kernel(double[][] x, int[] levels, int known, double width) {
    double[][] first = Arrays.copyOf(x, known);
    double[][] ranks =
        Dense.matrix(x.length, x[0].length, (i, j) -> rank(Dense.column(first, j), x[i][j]));
    double[][] distances =
        Dense.matrix(
            x.length,
            known,
            (i, k) ->
                (levels[i] == levels[k] ? 0 : 0.5)
                    + Arrays.stream(Dense.plus(ranks[i], -1, ranks[k])).map(Math::abs).sum());
    double mean = Dense.mean(Dense.vector(known, i -> Dense.mean(distances[i])));
    return Dense.matrix(x.length, known, (i, k) -> Math.exp(-width * distances[i][k] / mean));
  }
}
