package io.ppls.table.join;

import static java.util.stream.Collectors.toSet;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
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

  private final Side reference;
  private final ReadLimits limits;
  private final Iterator<Line> readAhead;
  private final JoinKey key;
  private final Pairing pairing;
  private final Assays assays;
  private final boolean average;
  private final Set<Integer> runningNumbers;
  private final int[] dataColumns;
  private final int[] referenceColumns;
  private final List<String> names;
  private final List<Line> sample = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final Line joined = new Line();

  /** The samples, by their numbers, whose reference values are means. */
  private final BitSet averaged = new BitSet();

  private Line referenceRow = new Line();
  private boolean ended;

  /** A column that both tables have comes from the data, unless it is one of the expected names. */
  public JoinedRows(
      Rows data, Rows second, JoinOptions options, List<String> expected, ReadLimits limits) {
    this.data = data;
    this.reference = new Side(second, readAll(second, limits));
    this.limits = limits;
    this.average = options.average();
    Side first = new Side(data, take(data, LOOKAHEAD, limits));
    this.readAhead = first.rows().iterator();

    Set<Integer> responses = columnsNamed(expected, new ColumnNames(second.names()));
    KeyFinder finder = new KeyFinder(first, reference, responses, limits);
    String named = options.columns();
    boolean mayBeAsLong = first.rows().size() == Math.min(LOOKAHEAD, reference.rows().size());
    this.key = named != null ? finder.named(named) : finder.find(mayBeAsLong && !average);
    this.pairing = new Pairing(first, reference, key, named != null, responses, limits);

    ColumnNames dataNames = new ColumnNames(data.names());
    this.runningNumbers =
        columnsNamed(
                IntStream.range(0, second.names().size())
                    .filter(reference::isRunningNumber)
                    .mapToObj(second.names()::get)
                    .toList(),
                dataNames)
            .stream()
            .filter(first::isRunningNumber)
            .collect(toSet());
    this.referenceColumns =
        IntStream.range(0, second.names().size())
            .filter(column -> !key.usesInReference(column) && !second.names().get(column).isEmpty())
            .filter(
                column -> responses.contains(column) || !dataNames.has(second.names().get(column)))
            .toArray();
    this.assays = new Assays(reference, referenceColumns, responses, limits);
    List<String> addedNames =
        Arrays.stream(referenceColumns).mapToObj(second.names()::get).toList();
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
        "Took %s from the reference, matched by %s.%s"
            .formatted(
                addedNames.isEmpty() ? "nothing" : Names.some(addedNames),
                key.describe(first, reference),
                replaced.isEmpty() ? "" : " The data's own columns of those names are not used."));

    for (Line row : first.rows()) {
      List<Line> rows = key.rowsFor(row, reference).stream().map(reference.rows()::get).toList();
      if (!rows.isEmpty() && sample.size() < Math.max(3, data.sample().size())) {
        sample.add(join(row, rows).copy(limits));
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
        notes.addAll(pairing.finish());
        assays.note().ifPresent(notes::add);
        break;
      }
      List<Line> rows = pairing.pair(row);
      if (!rows.isEmpty()) {
        return join(row, rows);
      }
    }
    return null;
  }

  @Override
  public NumberReader numberReader(Line row, int column) {
    if (column < dataColumns.length) {
      return data.numberReader(row, column);
    }
    return averaged.get(row.row())
        ? assays.readerOfMeans()
        : reference.table().numberReader(row, column);
  }

  @Override
  public String place(Line row, int column) {
    return column < dataColumns.length
        ? data.place(row, column)
        : reference.table().place(referenceRow, column) + " of the reference";
  }

  @Override
  public OptionalInt labelColumn() {
    int column = key.isOrder() ? data.labelColumn().orElse(-1) : key.links().get(0).inData();
    return IntStream.range(0, dataColumns.length)
        .filter(kept -> dataColumns[kept] == column)
        .findFirst();
  }

  @Override
  public boolean isFromReference(int column) {
    return column >= dataColumns.length;
  }

  @Override
  public boolean isKey(int column) {
    return column < dataColumns.length
        && (key.usesInData(dataColumns[column]) || runningNumbers.contains(dataColumns[column]));
  }

  @Override
  public List<String> notes() {
    List<String> ofReference =
        reference.table().notes().stream().map(JoinedRows::aboutReference).toList();
    return Stream.of(data.notes(), ofReference, notes).flatMap(List::stream).toList();
  }

  private Line join(Line row, List<Line> rows) {
    referenceRow = rows.get(0);
    averaged.set(row.row(), average && rows.size() > 1);
    Line values =
        averaged.get(row.row())
            ? assays.mean(rows, key.labelInReference(referenceRow))
            : requireAgreement(rows);
    joined.clear(row.number());
    joined.setRow(row.row());
    for (int column : dataColumns) {
      joined.add(row, column, limits);
    }
    for (int column : referenceColumns) {
      joined.add(values, column, limits);
    }
    return joined;
  }

  /** Returns the first of the rows that share a key, and refuses them if their values differ. */
  private Line requireAgreement(List<Line> rows) {
    limits.checkpoint();
    for (Line other : rows.subList(1, rows.size())) {
      Optional<Integer> column = assays.difference(rows.get(0), other);
      if (column.isPresent()) {
        throw pairing.repeated(rows.get(0), other, column.get());
      }
    }
    return rows.get(0);
  }

  /** Says which of the two tables a message is about. */
  public static String aboutReference(String message) {
    return "In the reference: "
        + message
            .replace("--sheet", "--reference-sheet")
            .replaceFirst("Add one, or use --no-header.*", "Add one.");
  }

  public static JobException aboutReference(JobException fault) {
    return new JobException(fault.code(), "%s", aboutReference(String.valueOf(fault.getMessage())));
  }

  private static Set<Integer> columnsNamed(List<String> names, ColumnNames columns) {
    return names.stream().flatMap(name -> columns.matching(name).stream()).collect(toSet());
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
