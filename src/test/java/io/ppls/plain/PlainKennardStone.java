package io.ppls.plain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Kennard and Stone's rule, from the table of all distances. */
public final class PlainKennardStone {
  private PlainKennardStone() {}

  public static List<Integer> picks(double[][] rows, int count) {
    int n = rows.length;
    double[][] distances =
        Dense.matrix(
            n,
            n,
            (i, j) -> {
              double[] step = Dense.plus(rows[i], -1, rows[j]);
              return Dense.dot(step, step);
            });
    int pair =
        IntStream.range(0, n * n)
            .boxed()
            .max(Comparator.comparingDouble(k -> distances[k / n][k % n]))
            .orElseThrow();
    List<Integer> picks = new ArrayList<>(List.of(pair / n, pair % n));
    while (picks.size() < count) {
      picks.add(
          IntStream.range(0, n)
              .boxed()
              .max(
                  Comparator.comparingDouble(
                      i -> picks.stream().mapToDouble(j -> distances[i][j]).min().orElseThrow()))
              .orElseThrow());
    }
    return picks;
  }
}
