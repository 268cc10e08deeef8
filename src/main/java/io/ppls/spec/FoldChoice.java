package io.ppls.spec;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.ErrorCode.TOO_MANY_FOLDS;
import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.error.JobException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The folds that a spec's validation asks for, and that part of the spec with its defaults. */
record FoldChoice(FoldScheme scheme, ValidationSpec effective) {
  static final int DEFAULT_FOLDS = 10;
  private static final long DEFAULT_SEED = 1;

  static FoldChoice of(@Nullable ValidationSpec given, Dataset data, Limits limits) {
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
        !byColumn || spec.getColumn() != null,
        "The scheme %s needs validation.column. Name the column.",
        scheme);
    int n = data.rowCount();
    requireRows(n, scheme == Scheme.NONE ? 2 : 3);
    int units = byColumn ? Arrays.stream(data.groups()).max().orElseThrow() + 1 : n;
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
    return new FoldChoice(
        new FoldScheme(FoldScheme.Kind.valueOf(scheme.name()), count, repeats, seed),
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
}
