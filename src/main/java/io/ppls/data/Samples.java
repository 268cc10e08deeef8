package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The rows that are scans of one sample: those of one group that have the same responses.
 *
 * @param rows [sample][scan], in ascending order
 */
public record Samples(int[][] rows) {
  /** Without groups, each row is a sample of its own. */
  public static Samples of(int[] groups, double[][] responses) {
    int count = responses[0].length;
    if (groups.length == 0) {
      return new Samples(
          IntStream.range(0, count).mapToObj(row -> new int[] {row}).toArray(int[][]::new));
    }
    Map<List<Double>, List<Integer>> scans = new LinkedHashMap<>();
    for (int row = 0; row < count; row++) {
      List<Double> key = new ArrayList<>(List.of((double) groups[row]));
      for (double[] response : responses) {
        key.add(response[row]);
      }
      scans.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(row);
    }
    return new Samples(
        scans.values().stream()
            .map(rows -> rows.stream().mapToInt(Integer::intValue).toArray())
            .toArray(int[][]::new));
  }

  public int count() {
    return rows.length;
  }

  /** Takes one value per row, and gives each sample's median, the lower one of an even count. */
  public double[] medians(double[] values) {
    return Vectors.of(count(), sample -> Vectors.median(Vectors.pick(values, rows[sample])));
  }
}
