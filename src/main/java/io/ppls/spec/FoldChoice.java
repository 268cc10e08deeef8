package io.ppls.spec;

import static io.ppls.error.ErrorCode.MISSING_VALUE;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.ErrorCode.TOO_MANY_FOLDS;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Folds;
import io.ppls.error.JobException;
import java.util.Arrays;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The folds that a spec's validation asks for, and that part of the spec with its defaults. */
record FoldChoice(Folds folds, ValidationSpec effective) {
  private static final int DEFAULT_FOLDS = 10;
  private static final long DEFAULT_SEED = 1;

  static FoldChoice of(
      @Nullable ValidationSpec given, RowChoice rows, OptionalInt column, Limits limits) {
    ValidationSpec spec = requireNonNullElse(given, new ValidationSpec());
    Scheme scheme = requireNonNullElse(spec.getScheme(), Scheme.RANDOM);
    boolean random = scheme == Scheme.RANDOM || scheme == Scheme.GROUPED;
    boolean counted = random || scheme == Scheme.INTERLEAVED || scheme == Scheme.CONTIGUOUS;
    boolean byColumn = scheme == Scheme.COLUMN || scheme == Scheme.GROUPED;
    if (!counted) {
      requireUnset(
          spec.getFolds(),
          "validation.folds",
          "the schemes RANDOM, GROUPED, INTERLEAVED and CONTIGUOUS");
    }
    int repeats = atLeast(1, spec.getRepeats(), 1, "validation.repeats");
    require(
        random || repeats == 1,
        "The scheme %s gives the same folds every time. Remove validation.repeats, or use RANDOM or GROUPED.",
        scheme);
    if (!byColumn) {
      requireUnset(spec.getColumn(), "validation.column", "the schemes COLUMN and GROUPED");
    }
    require(
        !byColumn || column.isPresent(),
        "The scheme %s needs validation.column. Name the column.",
        scheme);
    requireRows(rows.count(), scheme == Scheme.NONE ? 2 : 3);

    int n = rows.count();
    int[] groups =
        byColumn ? groups(rows, column.getAsInt(), requireNonNull(spec.getColumn())) : new int[0];
    int units = byColumn ? Arrays.stream(groups).max().orElseThrow() + 1 : n;
    require(units > 1, "validation.column has the same value in every row. It needs at least two.");
    int count =
        counted
            ? atLeast(2, spec.getFolds(), Math.min(DEFAULT_FOLDS, units), "validation.folds")
            : units;
    if (count > units) {
      throw new JobException(
          TOO_MANY_FOLDS,
          "%d folds were asked for, but there are only %d %s. Use at most %d.",
          count,
          units,
          byColumn ? "groups" : "rows",
          units);
    }
    if (scheme != Scheme.NONE) {
      withinLimit((double) count * repeats, limits.maxFolds(), "folds", "limits.folds");
      withinLimit((double) n * repeats, limits.maxRows(), "rows over all repeats", "limits.rows");
    }
    long seed = requireNonNullElse(spec.getSeed(), DEFAULT_SEED);
    Folds folds =
        switch (scheme) {
          case RANDOM -> Folds.random(n, count, repeats, seed);
          case GROUPED -> Folds.grouped(groups, units, count, repeats, seed);
          case INTERLEAVED, LEAVE_ONE_OUT -> Folds.interleaved(n, count);
          case CONTIGUOUS -> Folds.contiguous(n, count);
          case COLUMN -> Folds.given(groups, count);
          case NONE -> Folds.none(n);
        };
    if (folds.smallestTrainingSet() < 2) {
      throw new JobException(
          TOO_FEW_ROWS,
          "One fold leaves a single row to train on, and two are needed. Add rows, or use smaller folds.");
    }
    return new FoldChoice(
        folds,
        new ValidationSpec(
            scheme, counted ? count : null, repeats, random ? seed : null, spec.getColumn()));
  }

  private static void requireRows(int rows, int least) {
    if (rows < least) {
      throw new JobException(
          TOO_FEW_ROWS,
          "The data has %d usable rows, and at least %d are needed. Add rows.",
          rows,
          least);
    }
  }

  /** Numbers the column's distinct values from 0, in ascending order. */
  private static int[] groups(RowChoice rows, int column, String name) {
    double[] values = rows.column(column);
    for (int row = 0; row < values.length; row++) {
      if (Double.isNaN(values[row])) {
        throw new JobException(
            MISSING_VALUE,
            "Row %d, column %s has no value, so the row has no fold. Fill it in, or set missing to DROP_ROWS.",
            rows.kept()[row] + 1,
            quote(name));
      }
      // Makes -0 and 0 one value.
      values[row] += 0.0;
    }
    double[] distinct = values.clone();
    Arrays.sort(distinct);
    int count = 0;
    for (double value : distinct) {
      if (count == 0 || value != distinct[count - 1]) {
        distinct[count++] = value;
      }
    }
    int end = count;
    return Arrays.stream(values)
        .mapToInt(value -> Arrays.binarySearch(distinct, 0, end, value))
        .toArray();
  }
}
