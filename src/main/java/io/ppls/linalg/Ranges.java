package io.ppls.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The numbers from 0 up to {@code length}, cut into {@code count} nearly equal ranges. */
public record Ranges(int length, int count) {
  /** Less work than this, in multiply-adds, is not worth waking a thread for. */
  private static final double TASK_WORK = 2e6;

  public static final int MOST_TASKS = 16;

  public static Ranges ofSize(int length, int longest) {
    return new Ranges(length, (length + longest - 1) / longest);
  }

  /** Ranges to share among threads. The thread count does not affect them, or sums over them. */
  public static Ranges forWork(int length, double work, int shortest) {
    int count = (int) Math.min(Math.min(MOST_TASKS, work / TASK_WORK), (double) length / shortest);
    return new Ranges(length, Integer.highestOneBit(Math.max(1, count)));
  }

  /** At most {@code most} evenly spaced numbers from 0 up to {@code length}. */
  public static int[] evenlySpaced(int length, int most) {
    Ranges ranges = new Ranges(length, Math.min(length, most));
    return IntStream.range(0, ranges.count).map(ranges::start).toArray();
  }

  public int start(int range) {
    return (int) ((long) length * range / count);
  }

  public int end(int range) {
    return start(range + 1);
  }

  public int[] slice(int range, int[] values) {
    return Arrays.copyOfRange(values, start(range), end(range));
  }
}
