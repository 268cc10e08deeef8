package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.MISSING_VALUE;
import static io.ppls.error.Names.quote;

import io.ppls.data.Category;
import io.ppls.data.Dataset;
import io.ppls.data.Responses;
import io.ppls.data.Weights;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;

/** Gives the chosen rows and columns of a table their roles. */
record DatasetReader(Table table, ColumnChoice columns, RowChoice rows) {
  /** With gapsAreLevels, a category's missing value is one more level. */
  Dataset read(boolean gapsAreLevels, boolean classifies) {
    int[] kept = rows.kept();
    Weights weights =
        columns.weight().isPresent()
            ? weights(columns.weight().getAsInt())
            : Weights.equal(kept.length);
    return new Dataset(
        table.predictors(kept, columns.predictors()),
        Arrays.stream(columns.categories())
            .mapToObj(column -> category(column, gapsAreLevels))
            .toList(),
        classifies && kept.length > 0 ? classes(weights) : numbers(),
        weights,
        columns.validation().isPresent() ? groups(columns.validation().getAsInt()) : new int[0],
        Arrays.stream(kept).map(table::rowNumber).toArray());
  }

  private Responses numbers() {
    return new Responses(
        table.names(columns.responses()),
        Matrices.of(columns.responses().length, r -> values(columns.responses()[r])));
  }

  private Responses classes(Weights weights) {
    int column = columns.responses()[0];
    requireNoGap(values(column), column, "class");
    return ClassChoice.indicators(category(column, false), weights);
  }

  private Weights weights(int column) {
    double[] weights = values(column);
    requireNoGap(weights, column, "weight");
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] < 0 || Double.isInfinite(weights[i])) {
        throw new JobException(
            INVALID_DATA,
            "%s holds the weight %s. Use a finite number, 0 or more.",
            place(i, column),
            Numbers.brief(weights[i]));
      }
    }
    return Weights.given(weights);
  }

  /** The levels are sorted by name, so the order of the rows does not change the model's layout. */
  private Category category(int column, boolean gapsAreLevels) {
    double[] values = values(column);
    if (!gapsAreLevels) {
      requireNoGap(values, column, "level");
    }
    double[] distinct = distinct(values);
    List<String> names =
        Arrays.stream(distinct).mapToObj(value -> table.level(column, value)).toList();
    List<String> levels = List.copyOf(new TreeSet<>(names));
    int[] codes = names.stream().mapToInt(name -> Collections.binarySearch(levels, name)).toArray();
    return new Category(
        table.columns().get(column),
        levels,
        Arrays.stream(ranks(values, distinct)).map(rank -> codes[rank]).toArray());
  }

  /** Numbers the column's distinct values from 0, in ascending order. */
  private int[] groups(int column) {
    double[] values = values(column);
    requireNoGap(values, column, "fold");
    return ranks(values, distinct(values));
  }

  private void requireNoGap(double[] values, int column, String role) {
    for (int i = 0; i < values.length; i++) {
      if (Double.isNaN(values[i])) {
        throw new JobException(
            MISSING_VALUE,
            "%s has no value, so the row has no %s. Fill it in, or set missing to DROP_ROWS.",
            place(i, column),
            role);
      }
    }
  }

  private String place(int i, int column) {
    return "Row "
        + table.rowNumber(rows.kept()[i])
        + ", column "
        + quote(table.columns().get(column));
  }

  private double[] values(int column) {
    return Vectors.of(rows.kept().length, i -> table.rows()[rows.kept()[i]][column]);
  }

  /** Sorted. Adding 0 makes -0 and 0 one value. */
  private static double[] distinct(double[] values) {
    return Arrays.stream(values).map(value -> value + 0.0).sorted().distinct().toArray();
  }

  private static int[] ranks(double[] values, double[] distinct) {
    return Arrays.stream(values)
        .mapToInt(value -> Arrays.binarySearch(distinct, value + 0.0))
        .toArray();
  }
}
