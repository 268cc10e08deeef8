package io.ppls.data;

import java.util.Arrays;

/**
 * A cross-validation scheme. It can split any dataset, as nested validation needs.
 *
 * @param count the number of folds, if the kind takes one; it is capped at the rows or groups
 */
public record FoldScheme(Kind kind, int count, int repeats, long seed) {
  /** COLUMN and GROUPED split by the dataset's groups. RANDOM and GROUPED stratify any classes. */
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
    int[] classes = data.responses().classOfEachRow();
    if (classes.length > 0 && (kind == Kind.RANDOM || kind == Kind.GROUPED)) {
      int units = kind == Kind.RANDOM ? rows : distinct.length;
      return Folds.stratified(
          classes,
          kind == Kind.RANDOM ? data.allRows() : groups,
          units,
          Math.min(count, units),
          repeats,
          seed);
    }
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
