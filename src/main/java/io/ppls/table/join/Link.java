package io.ppls.table.join;

import io.ppls.table.cells.Line;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * A column of the data, and the column of the reference in which its labels are looked up.
 *
 * @param lookup gives the reference's rows for a label, in ascending order
 */
record Link(int inData, int inReference, Function<String, List<Integer>> lookup) {
  List<Integer> rowsFor(Line sample) {
    return lookup.apply(sample.cell(inData));
  }

  long matches(Side data) {
    return data.rows().stream().filter(row -> !rowsFor(row).isEmpty()).count();
  }

  /**
   * Counts the different sets of rows that the samples find, as a share of the most there can be.
   */
  double coverage(Side data, Side reference) {
    long found =
        data.rows().stream()
            .map(this::rowsFor)
            .filter(rows -> !rows.isEmpty())
            .map(rows -> List.of(rows.get(0), rows.get(rows.size() - 1)))
            .distinct()
            .count();
    long most = Math.min(data.distinctLabels(inData), reference.distinctLabels(inReference));
    return most < 2 ? 0 : (double) found / most;
  }

  /** Tells whether the sample's label points to other rows than the given ones. */
  boolean contradicts(Line sample, List<Integer> rows) {
    List<Integer> own = rowsFor(sample);
    return !own.isEmpty()
        && !rows.isEmpty()
        && rows.stream().allMatch(row -> Collections.binarySearch(own, row) < 0);
  }
}
