package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.data.Identifiers;
import io.ppls.data.Predictors;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Named columns of numbers. The rows must not be changed once the table is made.
 *
 * @param rows one array per row, as long as {@code columns}; NaN is a missing value
 * @param levels the levels of each categorical column, whose cells are indices into that list
 */
public record Table(
    List<String> columns, double[][] rows, RowNaming naming, Map<String, List<String>> levels) {
  /**
   * What the rows are called.
   *
   * @param labels one per row, or none
   * @param numbers the rows' numbers in the user's file, or none if they count from 1
   */
  public record RowNaming(List<String> labels, int[] numbers) {
    public RowNaming {
      labels = List.copyOf(labels);
    }
  }

  public Table {
    columns = List.copyOf(columns);

    levels = Map.copyOf(levels);
  }

  public Table(List<String> columns, double[][] rows) {
    this(columns, rows, new RowNaming(List.of(), new int[0]), Map.of());
  }

  public List<String> rowLabels() {
    return naming.labels;
  }

  public int rowNumber(int row) {
    return naming.numbers.length == 0 ? row + 1 : naming.numbers[row];
  }

  public List<String> names(int[] positions) {
    return Arrays.stream(positions).mapToObj(columns::get).toList();
  }

  /** Returns a view of some rows and columns, without copying them. */
  public Predictors predictors(int[] rowIndices, int[] positions) {
    return new Predictors(
        Matrices.of(rowIndices.length, i -> rows[rowIndices[i]]), positions, names(positions));
  }

  /** Tells whether the column seems only to number the rows. */
  public boolean isIdentifier(int column) {
    String name = columns.get(column);
    return (column == 0 || Identifiers.isName(name))
        && Identifiers.isColumn(
            name, column == 0, Vectors.of(Math.min(rows.length, 1000), row -> rows[row][column]));
  }

  /** Appends categorical columns, given as one text per row. Null is a missing value. */
  public Table withTexts(Map<String, ? extends List<? extends @Nullable String>> texts) {
    requireWholeRows();
    if (texts.isEmpty()) {
      return this;
    }
    List<String> names = new ArrayList<>(columns);
    Map<String, List<String>> allLevels = new HashMap<>(levels);
    double[][] wider =
        Matrices.of(rows.length, row -> Arrays.copyOf(rows[row], columns.size() + texts.size()));
    for (String name : new TreeSet<>(texts.keySet())) {
      List<? extends @Nullable String> cells = requireNonNull(texts.get(name));
      if (cells.size() != rows.length) {
        throw new JobException(
            RAGGED_ROWS,
            "Column %s has %d texts for %d rows. Give one for each.",
            quote(name),
            cells.size(),
            rows.length);
      }
      List<String> plain =
          cells.stream().map(cell -> cell == null ? "" : Levels.name(cell)).toList();
      allLevels.put(name, Levels.encode(plain, Arrays.asList(wider), names.size()));
      names.add(name);
    }
    return new Table(names, wider, naming, allLevels);
  }

  /** Names the level that a value in a column stands for. A missing value has the empty name. */
  public String level(int column, double value) {
    List<String> texts = levels.get(columns.get(column));
    if (texts == null || Double.isNaN(value)) {
      return Levels.name(value);
    }
    if (value != (int) value || value < 0 || value >= texts.size()) {
      throw new JobException(
          INVALID_DATA,
          "Column %s holds %s, but data.levels has %d names for it. Use their positions, from 0.",
          quote(columns.get(column)),
          Numbers.brief(value, 10),
          texts.size());
    }
    return Levels.name(texts.get((int) value));
  }

  public void requireWholeRows() {
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != columns.size()) {
        throw new JobException(
            RAGGED_ROWS,
            "Row %d has %d values, but there are %d columns. Give every row one value per column, with NaN for a missing one.",
            row + 1,
            rows[row].length,
            columns.size());
      }
    }
  }
}
