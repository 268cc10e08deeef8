package io.ppls.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A contiguous range of predictors that a filter or a penalty may act along. */
public record Stretch(int first, int count) {
  /** The positions of the predictors in all these stretches, in order. */
  public static int[] positionsOf(List<Stretch> stretches) {
    return stretches.stream().map(Stretch::positions).flatMapToInt(Arrays::stream).toArray();
  }

  public static int longest(List<Stretch> stretches) {
    return stretches.stream().mapToInt(Stretch::count).max().orElseThrow();
  }

  public int end() {
    return first + count;
  }

  public int[] positions() {
    return IntStream.range(first, end()).toArray();
  }
}
