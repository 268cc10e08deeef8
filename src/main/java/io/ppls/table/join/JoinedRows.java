package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static java.util.stream.Collectors.toSet;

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
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Samples with the columns of a reference after their own. Only the reference is held in memory.
 */
public final class JoinedRows implements Rows {
  /** This many samples are read ahead to choose the key. */
  private static final int LOOKAHEAD = 200;

  private final Rows data;
  private final Rows reference;
  private final ReadLimits limits;
  private final List<Line> referenceRows;
  private final Iterator<Line> readAhead;
  private final @Nullable JoinKey key;
  private final int[] dataColumns;
  private final int[] referenceColumns;
  private final List<String> names;
  private final List<Line> sample = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final Line joined = new Line();
  private final BitSet used = new BitSet();
  private final List<String> unmatched = new ArrayList<>();
  private int samples;
  private int referenceRow;
  private boolean ended;

  /** A column that both tables have comes from the data, unless it is one of the expected names. */
  public JoinedRows(
      Rows data, Rows reference, @Nullable String join, List<String> expected, ReadLimits limits) {
    this.data = data;
    this.reference = reference;
    this.limits = limits;
    this.referenceRows = readAll(reference, limits);
    List<Line> first = take(data, LOOKAHEAD, limits);
    this.readAhead = first.iterator();
    ColumnNames dataNames = new ColumnNames(data.names());
    Set<Integer> responses = columnsNamed(expected, new ColumnNames(reference.names()));
    JoinKey.Side left = new JoinKey.Side(data, first);
    JoinKey.Side right = new JoinKey.Side(reference, referenceRows);
    JoinKey found =
        join != null
            ? JoinKey.named(join, left, right, limits)
            : JoinKey.find(left, right, responses, limits).orElse(null);
    this.key = found;
    this.referenceColumns =
        IntStream.range(0, reference.names().size())
            .filter(column -> found == null || column != found.inReference())
            .filter(column -> !reference.names().get(column).isEmpty())
            .filter(
                column ->
                    responses.contains(column) || !dataNames.has(reference.names().get(column)))
            .toArray();
    List<String> addedNames =
        Arrays.stream(referenceColumns).mapToObj(reference.names()::get).toList();
    Set<Integer> replaced = columnsNamed(addedNames, dataNames);
    this.dataColumns =
        IntStream.range(0, data.names().size())
            .filter(column -> !replaced.contains(column))
            .toArray();
    this.names =
        Stream.concat(Arrays.stream(dataColumns).mapToObj(data.names()::get), addedNames.stream())
            .toList();
    limits.requireColumns(names.size());
    notes.add(
        "Took "
            + (addedNames.isEmpty() ? "nothing" : Names.some(addedNames))
            + " from the reference, matched by "
            + (found == null
                ? "the order of the rows, since the tables have no labels in common; --join names a column instead"
                : title(data, found.inData()) + " and its " + title(reference, found.inReference()))
            + (replaced.isEmpty() ? "." : ". The data's own columns of those names are not used."));
    if (found != null) {
      referenceRows.forEach(
          row -> requireAgreement(found.labels().find(row.cell(found.inReference())), found));
    }
    for (Line row : first) {
      List<Integer> matches = matches(row);
      if (!matches.isEmpty() && sample.size() < Math.max(3, data.sample().size())) {
        sample.add(join(row, matches.get(0)).copy(limits));
      }
    }
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<Line> sample() {
    return sample;
  }

  @Override
  public @Nullable Line next() {
    while (!ended) {
      Line row = readAhead.hasNext() ? readAhead.next() : data.next();
      if (row == null) {
        ended = true;
        finish();
        break;
      }
      limits.requireRows(++samples);
      List<Integer> matches = matches(row);
      if (!matches.isEmpty()) {
        referenceRow = key == null ? matches.get(0) : requireAgreement(matches, key);
        matches.forEach(used::set);
        return join(row, referenceRow);
      }
      if (key != null) {
        limits.reserve(256);
        unmatched.add(describe(row, key.inData()));
      }
    }
    return null;
  }

  @Override
  public NumberReader numberReader(Line row, int column) {
    return (column < dataColumns.length ? data : reference).numberReader(row, column);
  }

  @Override
  public String place(Line row, int column) {
    return column < dataColumns.length
        ? data.place(row, column)
        : reference.place(referenceRows.get(referenceRow), column) + " of the reference";
  }

  @Override
  public OptionalInt labelColumn() {
    int column = key != null ? key.inData() : data.labelColumn().orElse(-1);
    return IntStream.range(0, dataColumns.length)
        .filter(kept -> dataColumns[kept] == column)
        .findFirst();
  }

  @Override
  public boolean isFromReference(int column) {
    return column >= dataColumns.length;
  }

  @Override
  public List<String> notes() {
    List<String> ofReference = reference.notes().stream().map(JoinedRows::aboutReference).toList();
    return Stream.of(data.notes(), ofReference, notes).flatMap(List::stream).toList();
  }

  private List<Integer> matches(Line row) {
    if (key != null) {
      return key.rowsFor(row);
    }
    return row.row() <= referenceRows.size() ? List.of(row.row() - 1) : List.of();
  }

  private Line join(Line row, int referenceRow) {
    joined.clear(row.number());
    joined.setRow(row.row());
    for (int column : dataColumns) {
      joined.add(row, column, limits);
    }
    for (int column : referenceColumns) {
      joined.add(referenceRows.get(referenceRow), column, limits);
    }
    return joined;
  }

  /** Returns the first of the rows that share a label, and refuses them if their values differ. */
  private int requireAgreement(List<Integer> rows, JoinKey by) {
    limits.checkpoint();
    for (int i = 1; i < rows.size(); i++) {
      Line first = referenceRows.get(rows.get(0));
      Line other = referenceRows.get(rows.get(i));
      for (int column : referenceColumns) {
        if (!isSame(first, other, column)) {
          throw new JobException(
              INVALID_DATA,
              "Rows %d and %d of the reference are both labelled %s, but differ in %s. Keep one, or name another column with --join.",
              first.row(),
              other.row(),
              quote(first.cell(by.inReference())),
              quote(reference.names().get(column)));
        }
      }
    }
    return rows.isEmpty() ? -1 : rows.get(0);
  }

  private boolean isSame(Line first, Line other, int column) {
    return first.cell(column).equals(other.cell(column))
        || Cells.number(first.cell(column)) == Cells.number(other.cell(column));
  }

  private void finish() {
    if (key == null) {
      if (samples != referenceRows.size()) {
        throw new JobException(
            INVALID_DATA,
            "The data has %d rows and the reference %d, with no labels in common to match them by. Give both a column of labels and name it with --join; if the samples are columns, add --transposed.",
            samples,
            referenceRows.size());
      }
      return;
    }
    int column = key.inReference();
    List<String> unused =
        IntStream.range(0, referenceRows.size())
            .filter(row -> !used.get(row))
            .mapToObj(row -> describe(referenceRows.get(row), column))
            .toList();
    if (samples > 0 && used.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "No sample has a row in the reference: the data has %s, and the reference %s. Correct the labels, or name another column with --join.",
          Names.firstOf(unmatched, 3, ", "),
          unused.isEmpty() ? "no rows" : Names.firstOf(unused, 3, ", "));
    }
    note("Skipped the samples that the reference lacks", unmatched, samples);
    note("The reference has rows that match no sample", unused, referenceRows.size());
  }

  private void note(String what, List<String> rows, int total) {
    if (!rows.isEmpty()) {
      String listed = Names.firstOf(rows, Names.LISTED, ", ");
      notes.add("%s (%s of %s): %s.".formatted(what, rows.size(), total, listed));
    }
  }

  /** Says which of the two tables a message is about. */
  public static String aboutReference(String message) {
    return "In the reference: " + message.replace("--sheet", "--reference-sheet");
  }

  public static JobException aboutReference(JobException fault) {
    return new JobException(fault.code(), "%s", aboutReference(String.valueOf(fault.getMessage())));
  }

  private static Set<Integer> columnsNamed(List<String> names, ColumnNames columns) {
    return names.stream().flatMap(name -> columns.matching(name).stream()).collect(toSet());
  }

  private static String describe(Line row, int column) {
    return row.isEmpty(column) ? "row " + row.row() : quote(row.cell(column));
  }

  private static String title(Rows table, int column) {
    return ColumnNames.describe(table.names().get(column), column);
  }

  private static List<Line> readAll(Rows reference, ReadLimits limits) {
    try {
      return take(reference, Integer.MAX_VALUE, limits);
    } catch (JobException fault) {
      throw aboutReference(fault);
    }
  }

  private static List<Line> take(Rows table, int most, ReadLimits limits) {
    List<Line> rows = new ArrayList<>();
    while (rows.size() < most) {
      Line row = table.next();
      if (row == null) {
        break;
      }
      rows.add(row.copy(limits));
      limits.requireRows(rows.size());
    }
    return rows;
  }
}
