package io.ppls.data;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;

/** A view of some columns of a table, which avoids copying the table. */
public final class Predictors {
  private final double[][] rows;
  private final int[] columns;
  private final List<String> names;
  private final boolean adjacent;

  /** Takes the table's rows, and the predictors' positions in them. */
  public Predictors(double[][] rows, int[] columns, List<String> names) {
    this(rows, columns, names, areAdjacent(columns));
  }

  private Predictors(double[][] rows, int[] columns, List<String> names, boolean adjacent) {
    this.rows = rows;
    this.columns = columns;
    this.names = names;
    this.adjacent = adjacent;
  }

  private static boolean areAdjacent(int[] columns) {
    for (int j = 0; j < columns.length; j++) {
      if (columns[j] != columns[0] + j) {
        return false;
      }
    }
    return columns.length > 0;
  }

  public int count() {
    return columns.length;
  }

  /** Returns the positions 0, 1, 2 and so on of all predictors. */
  public int[] all() {
    int[] all = new int[count()];
    Arrays.setAll(all, j -> j);
    return all;
  }

  public List<String> names() {
    return names;
  }

  public double get(int row, int predictor) {
    return rows[row][columns[predictor]];
  }

  /** Returns some of the row's predictors, by their positions. */
  public double[] pick(int row, int[] some) {
    double[] values = new double[some.length];
    for (int j = 0; j < some.length; j++) {
      values[j] = rows[row][columns[some[j]]];
    }
    return values;
  }

  public void copyRow(int row, double[] into) {
    if (adjacent) {
      System.arraycopy(rows[row], columns[0], into, 0, columns.length);
      return;
    }
    double[] source = rows[row];
    for (int j = 0; j < columns.length; j++) {
      into[j] = source[columns[j]];
    }
  }

  /** Returns the row's predictors as a new array. */
  public double[] row(int row) {
    return adjacent
        ? Arrays.copyOfRange(rows[row], columns[0], columns[0] + columns.length)
        : Vectors.pick(rows[row], columns);
  }

  /** The same predictors with other values, [row][predictor]. */
  public Predictors withRows(double[][] values) {
    return new Predictors(values, all(), names);
  }

  /** Selects some of the predictors by their positions. */
  public Predictors select(int[] some) {
    return new Predictors(
        rows, Dataset.pick(columns, some), Arrays.stream(some).mapToObj(names::get).toList());
  }

  Predictors subset(int[] some) {
    return new Predictors(Matrices.of(some.length, i -> rows[some[i]]), columns, names, adjacent);
  }
}
