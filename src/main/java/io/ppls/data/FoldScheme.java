package io.ppls.data;

import java.util.Arrays;

/**
 * A way to split any dataset, so that a subset's folds are of the same kind as the whole's.
 *
 * @param count for the kinds that take one; a dataset with fewer rows or groups gets one fold each
 */
public record FoldScheme(Kind kind, int count, int repeats, long seed) {
  /** The schemes of the spec. COLUMN and GROUPED go by the dataset's groups. */
  public enum Kind {
    RANDOM,
    INTERLEAVED,
    CONTIGUOUS,
    LEAVE_ONE_OUT,
    COLUMN,
    GROUPED,
    NONE
  }

  public Folds split(Dataset data) {
    int rows = data.rowCount();
    int[] distinct = Arrays.stream(data.groups()).sorted().distinct().toArray();
    int[] groups =
        Arrays.stream(data.groups()).map(group -> Arrays.binarySearch(distinct, group)).toArray();
    return switch (kind) {
      case RANDOM -> Folds.random(rows, Math.min(count, rows), repeats, seed);
      case INTERLEAVED -> Folds.interleaved(rows, Math.min(count, rows));
      case CONTIGUOUS -> Folds.contiguous(rows, Math.min(count, rows));
      case LEAVE_ONE_OUT -> Folds.interleaved(rows, rows);
      case COLUMN -> Folds.given(groups, distinct.length);
      case GROUPED ->
          Folds.grouped(groups, distinct.length, Math.min(count, distinct.length), repeats, seed);
      case NONE -> Folds.none(rows);
    };
  }
}
