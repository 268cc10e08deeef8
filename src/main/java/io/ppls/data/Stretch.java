package io.ppls.data;

import java.util.stream.IntStream;

/** Neighbouring predictors that a filter or a penalty may act along. */
public record Stretch(int first, int count) {
  public int end() {
    return first + count;
  }

  public int[] positions() {
    return IntStream.range(first, end()).toArray();
  }
}
