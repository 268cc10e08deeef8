package io.ppls.table.stack;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import io.ppls.data.Series;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.table.ColumnNames;
import io.ppls.table.Regridding;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One file of several, with its cells rearranged into the columns that they share. */
final class StackedFile {
  private static final int ABSENT = -1;
  private static final int INTERPOLATED = -2;

  private final String name;
  private final Rows table;
  private final ColumnNames own;
  private final List<String> notes = new ArrayList<>();
  private final List<String> addedNames = new ArrayList<>();

  /** For each shared column, this file's column, or ABSENT or INTERPOLATED. */
  private final List<Integer> sources = new ArrayList<>();

  /** Makes the first file's columns from this one's. It is null if no axis needs to move. */
  private final @Nullable Regridding regridding;

  /** The columns that the regridding reads, with ABSENT for those that it would only pass on. */
  private final int[] regridded;

  private final NumberReader withPoint = NumberReader.forSample(List.of(), null, '.');

  /**
   * @param shared the columns of the files before this one
   * @param first the file whose grid the spectra are put on, or null if this is it
   */
  StackedFile(String name, Rows table, List<String> shared, @Nullable StackedFile first) {
    this.name = name;
    this.table = table;
    this.own =
        new ColumnNames(table.names().stream().map(ColumnNames::withoutExcessDigits).toList());
    BitSet used = new BitSet();
    shared.forEach(unused -> sources.add(ABSENT));

    this.regridding = first == null ? null : regridding(first.own);
    this.regridded = regridding == null ? new int[0] : prepare(regridding, used);
    if (first != null) {
      matchColumns(shared, first, used);
      leaveOutWiderAxes(first, used);
    }
    for (int column = used.nextClearBit(0);
        column < own.names().size();
        column = used.nextClearBit(column + 1)) {
      sources.add(column);
      addedNames.add(own.names().get(column));
    }
  }

  String name() {
    return name;
  }

  Rows table() {
    return table;
  }

  /** The columns that no earlier file has. They follow the shared ones. */
  List<String> addedNames() {
    return addedNames;
  }

  boolean has(int column) {
    return source(column) != ABSENT;
  }

  boolean isFromReference(int column) {
    return source(column) >= 0 && table.isFromReference(source(column));
  }

  boolean isKey(int column) {
    return source(column) >= 0 && table.isKey(source(column));
  }

  List<String> notes() {
    return Stream.concat(table.notes().stream(), notes.stream()).toList();
  }

  NumberReader numberReader(Line row, int column) {
    return source(column) >= 0 ? table.numberReader(row, source(column)) : withPoint;
  }

  String place(Line row, int column) {
    return table.place(row, Math.max(0, source(column))) + " of " + quote(name);
  }

  /** Replaces the line by the next row, and returns false if there is none. */
  boolean readInto(Line line, int width, ReadLimits limits) {
    try {
      Line row = table.next();
      if (row == null) {
        return false;
      }
      double[] moved =
          regridding == null
              ? new double[0]
              : regridding.apply(Vectors.of(regridded.length, k -> number(row, regridded[k])));
      line.clear(row.number());
      for (int column = 0; column < width; column++) {
        int source = source(column);
        if (source >= 0) {
          line.add(row, source, limits);
        } else {
          line.add(source == ABSENT ? "" : Double.toString(moved[column]), limits);
        }
      }
      return true;
    } catch (JobException fault) {
      throw StackedRows.about(name, fault);
    }
  }

  private int source(int column) {
    return column < sources.size() ? sources.get(column) : ABSENT;
  }

  private double number(Line row, int column) {
    if (column == ABSENT) {
      return Double.NaN;
    }
    NumberReader numbers = table.numberReader(row, column);
    NumberReader.Kind kind = numbers.read(row, column);
    if (kind != NumberReader.Kind.NUMBER && kind != NumberReader.Kind.MISSING) {
      throw new JobException(
          INVALID_DATA,
          "%s, column %s holds %s, which cannot be interpolated. Correct it, or leave it empty if it is missing.",
          table.place(row, column),
          quote(own.names().get(column)),
          quote(row.cell(column)));
    }
    return numbers.value();
  }

  private @Nullable Regridding regridding(ColumnNames first) {
    Regridding found = new Regridding(first.names(), first.axes(), own, "the first file");
    found.warning().ifPresent(notes::add);
    return found.warning().isPresent() ? found : null;
  }

  private int[] prepare(Regridding moves, BitSet used) {
    moves.interpolated().forEach(column -> sources.set(column, INTERPOLATED));
    int passedOn = moves.passedOn();
    int[] columns = new int[moves.names().size()];
    Arrays.fill(columns, ABSENT);
    for (int k = passedOn; k < columns.length; k++) {
      columns[k] = own.find(moves.names().get(k)).orElseThrow();
      used.set(columns[k]);
    }
    return columns;
  }

  /** Columns that share a name, or have none, are matched in their order. */
  private void matchColumns(List<String> shared, StackedFile first, BitSet used) {
    first
        .table
        .labelColumn()
        .ifPresent(
            theirs ->
                table
                    .labelColumn()
                    .ifPresent(
                        ours -> {
                          sources.set(theirs, ours);
                          used.set(ours);
                        }));
    for (int column = 0; column < shared.size(); column++) {
      if (sources.get(column) == ABSENT) {
        int match = firstUnused(shared.get(column), used);
        sources.set(column, match);
        if (match != ABSENT) {
          used.set(match);
        }
      }
    }
    if (used.isEmpty()) {
      throw new JobException(
          UNKNOWN_COLUMN,
          "No column has a name that %s has: these are %s. Name the columns alike. If this file holds the responses, give it with --reference.",
          quote(first.name),
          Names.some(own.names()));
    }
  }

  private int firstUnused(String wanted, BitSet used) {
    List<Integer> matches = own.matching(wanted);
    IntStream candidates =
        matches.size() == 1
            ? IntStream.of(matches.get(0))
            : matches.isEmpty() && !wanted.isEmpty()
                ? IntStream.empty()
                : IntStream.range(0, own.names().size())
                    .filter(
                        column ->
                            ColumnNames.key(own.names().get(column))
                                .equals(ColumnNames.key(wanted)));
    return candidates.filter(column -> !used.get(column)).findFirst().orElse(ABSENT);
  }

  /** Points that only this file has would be missing in the rows of all the others. */
  private void leaveOutWiderAxes(StackedFile first, BitSet used) {
    if (first.own.axes().isEmpty()) {
      return;
    }
    List<String> leftOut = new ArrayList<>();
    for (Series axis : own.axes()) {
      if (Arrays.stream(axis.columns()).anyMatch(used::get)) {
        Arrays.stream(axis.columns())
            .filter(column -> !used.get(column))
            .mapToObj(own.names()::get)
            .forEach(leftOut::add);
        Arrays.stream(axis.columns()).forEach(used::set);
      }
    }
    if (!leftOut.isEmpty()) {
      notes.add("Left out the wavelengths that the first file lacks: " + Names.some(leftOut) + ".");
    }
  }
}
