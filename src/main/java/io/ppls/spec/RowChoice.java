package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.TestRowsSpec;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.Levels;
import io.ppls.table.RowSelector;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which of a table's rows a fit uses, by position.
 *
 * @param test the rows that take no part in the fit, and are used to test its model
 */
public record RowChoice(int[] kept, int[] test, List<FitWarning> warnings) {
  /** Rows of weight 0 are dropped whatever they hold. Missing values are not looked at yet. */
  static RowChoice of(FitSpec spec, Table table, ColumnChoice columns) {
    double[][] all = table.rows();
    BitSet dropped = dropped(requireNonNullElse(spec.getDropRows(), List.of()), table, columns);
    int[] wanted = IntStream.range(0, all.length).filter(row -> !dropped.get(row)).toArray();
    int[] weighed =
        Arrays.stream(wanted)
            .filter(row -> columns.weight().isEmpty() || all[row][columns.weight().getAsInt()] != 0)
            .toArray();
    IntPredicate tests = tests(spec.getTestRows(), table, columns, weighed);
    List<FitWarning> warnings =
        weighed.length < wanted.length
            ? List.of(rowsDropped(wanted.length - weighed.length, all.length, "weight 0"))
            : List.of();
    return new RowChoice(
        Arrays.stream(weighed).filter(tests.negate()).toArray(),
        Arrays.stream(weighed).filter(tests).toArray(),
        warnings);
  }

  /** Drops the rows with a missing or infinite value in a column that is used. */
  RowChoice withoutGaps(Table table, int[] used) {
    int[] whole = Arrays.stream(kept).filter(row -> !hasGap(table.rows()[row], used)).toArray();
    List<FitWarning> all = new ArrayList<>(warnings);
    if (whole.length < kept.length) {
      int dropped = kept.length - whole.length;
      all.add(rowsDropped(dropped, table.rows().length, "missing or infinite values"));
    }
    return new RowChoice(whole, test, List.copyOf(all));
  }

  private static BitSet dropped(List<String> names, Table table, ColumnChoice columns) {
    if (names.isEmpty()) {
      return new BitSet();
    }
    List<String> labels = columns.labels(table);
    return new RowSelector(names)
        .find(
            table.rows().length, table::rowNumber, row -> labels.isEmpty() ? "" : labels.get(row));
  }

  private static IntPredicate tests(
      @Nullable TestRowsSpec spec, Table table, ColumnChoice columns, int[] among) {
    if (spec == null) {
      return row -> false;
    }
    if (spec.getKennardStone() != null) {
      SpecCheck.require(
          spec.getColumn() == null && spec.getValue() == null,
          "testRows has both a column and kennardStone. Give one of them.");
      return row -> false;
    }
    SpecCheck.require(
        spec.getColumn() != null && spec.getValue() != null,
        "testRows needs a column and a value. Give both.");
    int column = columns.test().orElseThrow();
    String value = Levels.name(requireNonNull(spec.getValue()));
    IntFunction<String> level = row -> table.level(column, table.rows()[row][column]);
    IntPredicate tests = row -> level.apply(row).equalsIgnoreCase(value);
    if (Arrays.stream(among).noneMatch(tests)) {
      throw new JobException(
          INVALID_SPEC,
          "testRows matches no row: column %s never holds %s. Use one of %s.",
          quote(table.columns().get(column)),
          quote(value),
          Names.some(Arrays.stream(among).mapToObj(level).distinct().toList()));
    }
    return tests;
  }

  private static boolean hasGap(double[] row, int[] used) {
    for (int position : used) {
      if (!Double.isFinite(row[position])) {
        return true;
      }
    }
    return false;
  }

  private static FitWarning rowsDropped(int dropped, int rows, String cause) {
    return FitWarning.of(
        "ROWS_DROPPED", "%d of %d rows have %s and were left out.", dropped, rows, cause);
  }
}
