package io.ppls.spec;

import io.ppls.avro.Warning;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Which of a table's rows a fit uses.
 *
 * @param kept positions in the table
 */
record RowChoice(int[] kept, List<Warning> warnings) {
  /** A row of weight 0 is no copy of that row, so nothing else in it matters. */
  static RowChoice of(Table table, ColumnChoice columns, boolean dropsGaps) {
    table.requireWholeRows();
    double[][] all = table.rows();
    int[] weighed =
        IntStream.range(0, all.length)
            .filter(row -> columns.weight().isEmpty() || all[row][columns.weight().getAsInt()] != 0)
            .toArray();
    int[] used = dropsGaps ? columns.used() : new int[0];
    int[] kept = Arrays.stream(weighed).filter(row -> !hasGap(all[row], used)).toArray();
    List<Warning> warnings = new ArrayList<>();
    if (weighed.length < all.length) {
      warnings.add(Warnings.rowsDropped(all.length - weighed.length, all.length, "weight 0"));
    }
    if (kept.length < weighed.length) {
      warnings.add(
          Warnings.rowsDropped(weighed.length - kept.length, all.length, "missing values"));
    }
    return new RowChoice(kept, warnings);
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
