package io.ppls.prediction;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.source.JobTables;
import io.ppls.table.ColumnNames;
import io.ppls.table.Regridding;
import io.ppls.table.Table;
import java.util.Optional;
import java.util.function.IntFunction;

/** A model's inputs among the columns of a table, matched by name or interpolated. */
public final class TableInputs {
  private final Table table;
  private final Regridding regridding;
  private final int[] numbers;
  private final int[] categories;

  /** Throws a JobException if one is missing, or holds text where the model needs numbers. */
  public TableInputs(Variables variables, Table table) {
    this.table = table;
    this.regridding =
        new Regridding(variables.predictors(), variables.axes(), new ColumnNames(table.columns()));
    this.numbers = JobTables.positions(regridding.names(), table);
    this.categories = JobTables.positions(variables.categoryNames(), table);
    for (String name : table.names(numbers)) {
      if (table.levels().containsKey(name)) {
        throw new JobException(
            INVALID_DATA, "The model needs numbers in %s, not text.", quote(name));
      }
    }
  }

  public double[] predictors(int row) {
    return regridding.apply(Vectors.pick(table.rows()[row], numbers));
  }

  /** Says that the spectra are interpolated, if they are. */
  public Optional<String> warning() {
    return regridding.warning();
  }

  /** The name of the row's level, by category. */
  public IntFunction<String> levels(int row) {
    return c -> table.level(categories[c], table.rows()[row][categories[c]]);
  }
}
