package io.ppls.data;

import static io.ppls.error.ErrorCode.MISSING_VALUE;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Some columns of a table's rows, seen in place so that the table is never copied whole. */
public final class Predictors {
  private final double[][] rows;
  private final int[] columns;
  private final List<String> names;
  private final boolean adjacent;

  public Predictors(double[][] rows, int[] columns, List<String> names) {
    this.rows = rows;
    this.columns = columns;
    this.names = names;
    this.adjacent = IntStream.range(0, columns.length).allMatch(j -> columns[j] == columns[0] + j);
  }

  public int rowCount() {
    return rows.length;
  }

  public int count() {
    return columns.length;
  }

  public List<String> names() {
    return names;
  }

  public int[] allRows() {
    return IntStream.range(0, rows.length).toArray();
  }

  public double get(int row, int predictor) {
    return rows[row][columns[predictor]];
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

  public double[] row(int row) {
    return adjacent
        ? Arrays.copyOfRange(rows[row], columns[0], columns[0] + columns.length)
        : Vectors.pick(rows[row], columns);
  }

  /** The same predictors with other values, one column each. */
  public Predictors withRows(double[][] values) {
    return new Predictors(values, IntStream.range(0, count()).toArray(), names);
  }

  /** Exact for a constant column. */
  public double[] meansOfPresentValues(int[] among) {
    double[] means = new double[count()];
    int[] counts = new int[count()];
    for (int row : among) {
      for (int j = 0; j < means.length; j++) {
        double value = get(row, j);
        if (!Double.isNaN(value)) {
          means[j] += (value - means[j]) / ++counts[j];
        }
      }
    }
    for (int j = 0; j < counts.length; j++) {
      if (counts[j] == 0) {
        throw new JobException(
            MISSING_VALUE,
            "Column %s has no value in one set of training rows, so it has no mean. Exclude it.",
            quote(names.get(j)));
      }
    }
    return means;
  }
}
