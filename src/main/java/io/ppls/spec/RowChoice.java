package io.ppls.spec;

import io.ppls.avro.Missing;
import io.ppls.linalg.Vectors;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which of a table's rows a fit uses.
 *
 * @param kept positions in the table
 */
record RowChoice(double[][] rows, int[] kept) {
  static RowChoice of(Table table, ColumnChoice columns, Missing policy) {
    double[][] all = table.rows();
    table.requireWholeRows();
    if (policy != Missing.DROP_ROWS) {
      return new RowChoice(all, IntStream.range(0, all.length).toArray());
    }
    int[] used =
        Stream.of(
                Arrays.stream(columns.predictors()),
                Arrays.stream(columns.responses()),
                columns.validation().stream())
            .flatMapToInt(positions -> positions)
            .toArray();
    int[] kept = IntStream.range(0, all.length).filter(row -> !hasGap(all[row], used)).toArray();
    return new RowChoice(
        Arrays.stream(kept).mapToObj(row -> all[row]).toArray(double[][]::new), kept);
  }

  int count() {
    return kept.length;
  }

  double[] column(int position) {
    return Vectors.of(rows.length, row -> rows[row][position]);
  }

  private static boolean hasGap(double[] row, int[] used) {
    for (int position : used) {
      if (Double.isNaN(row[position])) {
        return true;
      }
    }
    return false;
  }
}
