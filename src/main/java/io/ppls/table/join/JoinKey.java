package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns by which samples find their rows in a reference. */
record JoinKey(int inData, int inReference, LabelIndex labels) {
  /**
   * One of the two tables, as far as it has been read.
   *
   * @param rows all rows of the reference, or the first rows of the data
   */
  record Side(Rows table, List<Line> rows) {
    OptionalInt find(String name) {
      return new ColumnNames(table.names()).find(name);
    }

    /** Tells whether the column holds words or whole numbers, most of which differ. */
    boolean identifies(int column) {
      return holdsLabels(column)
          && 2 * cells(column).map(LabelIndex::key).distinct().count() >= cells(column).count();
    }

    boolean holdsLabels(int column) {
      return cells(column).findAny().isPresent()
          && (isText(column)
              || cells(column).mapToDouble(Cells::number).noneMatch(x -> Math.abs(x % 1) > 0));
    }

    /** Returns the columns that could be meant as labels, the likeliest first. */
    IntStream labelColumns() {
      return IntStream.concat(
              table.labelColumn().stream(),
              IntStream.range(0, table.names().size())
                  .filter(
                      column -> isText(column) || (isNamedAsLabels(column) && holdsLabels(column))))
          .distinct();
    }

    private boolean isNamedAsLabels(int column) {
      String name = table.names().get(column);
      // The index that pandas writes only repeats the order of the rows.
      return name.isEmpty()
          ? !cells(column).limit(2).toList().equals(List.of("0", "1"))
          : Cells.isLabelTitle(name);
    }

    private boolean isText(int column) {
      List<String> first = cells(column).limit(20).toList();
      return 2 * first.stream().filter(Cells::isWord).count() > first.size();
    }

    private Stream<String> cells(int column) {
      return rows.stream()
          .map(row -> row.cell(column))
          .filter(cell -> !NumberReader.meansMissing(cell));
    }
  }

  /** If only one table has the named column, the other table's labels are used. */
  static JoinKey named(String name, Side data, Side reference, ReadLimits limits) {
    OptionalInt inData = data.find(name);
    OptionalInt inReference = reference.find(name);
    if (inData.isPresent() != inReference.isPresent()) {
      inData = inData.isPresent() ? inData : data.labelColumns().findFirst();
      inReference = inReference.isPresent() ? inReference : reference.labelColumns().findFirst();
    }
    if (inData.isEmpty() || inReference.isEmpty()) {
      Side lacking = inReference.isEmpty() ? reference : data;
      throw new JobException(
          UNKNOWN_COLUMN,
          "--join names %s, but the %s has no such column. Use one that both have; its columns are %s.",
          quote(name),
          inReference.isEmpty() ? "reference" : "data",
          Names.some(lacking.table().names()));
    }
    return of(inData.getAsInt(), inReference.getAsInt(), reference, limits);
  }

  /** Finds no key if the rows can be matched only by their order. */
  static Optional<JoinKey> find(
      Side data, Side reference, Set<Integer> responses, ReadLimits limits) {
    ColumnNames dataNames = new ColumnNames(data.table().names());
    List<JoinKey> shared = new ArrayList<>();
    List<Integer> identifying = new ArrayList<>();
    for (int column = 0; column < reference.table().names().size(); column++) {
      List<Integer> same = dataNames.matching(reference.table().names().get(column));
      if (!responses.contains(column) && reference.identifies(column)) {
        identifying.add(column);
        if (same.size() == 1 && data.holdsLabels(same.get(0))) {
          shared.add(of(same.get(0), column, reference, limits));
        }
      }
    }
    if (shared.stream().anyMatch(key -> key.matches(data) > 0)) {
      return best(shared, data, reference);
    }
    List<JoinKey> labelled = new ArrayList<>();
    int[] dataLabels = data.labelColumns().limit(3).toArray();
    Set<Integer> referenceLabels = reference.labelColumns().boxed().collect(Collectors.toSet());
    for (int column : identifying) {
      // Whole numbers elsewhere are more likely measurements, which could match ids by chance.
      if (column == 0 || referenceLabels.contains(column)) {
        LabelIndex labels = new LabelIndex(reference.rows(), column, limits);
        Arrays.stream(dataLabels)
            .forEach(dataColumn -> labelled.add(new JoinKey(dataColumn, column, labels)));
      }
    }
    return best(labelled, data, reference).or(() -> shared.stream().findFirst());
  }

  private static JoinKey of(int inData, int inReference, Side reference, ReadLimits limits) {
    return new JoinKey(inData, inReference, new LabelIndex(reference.rows(), inReference, limits));
  }

  /** Refuses to choose between keys that pair the rows differently. */
  private static Optional<JoinKey> best(List<JoinKey> keys, Side data, Side reference) {
    Optional<JoinKey> best =
        keys.stream()
            .filter(key -> key.matches(data) > 0)
            .reduce((a, b) -> b.matches(data) > a.matches(data) ? b : a);
    for (JoinKey other : keys) {
      if (best.isPresent()
          && data.rows().stream().anyMatch(row -> best.get().contradicts(other, row))) {
        throw new JobException(
            INVALID_DATA,
            "The reference's columns %s and %s pair its rows with different samples. Name the right one with --join.",
            quote(reference.table().names().get(best.get().inReference)),
            quote(reference.table().names().get(other.inReference)));
      }
    }
    return best;
  }

  List<Integer> rowsFor(Line sample) {
    return labels.find(sample.cell(inData));
  }

  private long matches(Side data) {
    return data.rows().stream().filter(row -> !rowsFor(row).isEmpty()).count();
  }

  private boolean contradicts(JoinKey other, Line sample) {
    return !rowsFor(sample).isEmpty()
        && !other.rowsFor(sample).isEmpty()
        && Collections.disjoint(rowsFor(sample), other.rowsFor(sample));
  }
}
