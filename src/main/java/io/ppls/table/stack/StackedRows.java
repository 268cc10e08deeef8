package io.ppls.table.stack;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of several files, one file after the other. Columns are matched by name, and a last
 * column says which file a row came from.
 */
public final class StackedRows implements Rows {
  public static final String FILE_COLUMN = "file";

  /** Files of one spectrum each would otherwise give a sample of one row. */
  private static final int SMALLEST_SAMPLE = 20;

  private final List<StackedFile> files = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final ReadLimits limits;

  /** Each file that has been started, by the number of rows before it. */
  private final NavigableMap<Integer, StackedFile> started = new TreeMap<>();

  private final List<Line> sample = new ArrayList<>();
  private final Iterator<Line> readAhead;
  private final Line line = new Line();
  private int current;
  private int rows;

  /** Takes the tables by the names of their files, in order. */
  public StackedRows(Map<String, Rows> tables, ReadLimits limits) {
    this.limits = limits;
    tables.forEach(
        (name, table) -> {
          try {
            StackedFile file =
                new StackedFile(name, table, names, files.isEmpty() ? null : files.get(0));
            files.add(file);
            names.addAll(file.addedNames());
            limits.requireColumns(names.size() + 1L);
          } catch (JobException fault) {
            throw about(name, fault);
          }
        });
    noteMissingColumns();
    addFileColumn();

    started.put(0, files.get(0));
    int wanted = Math.max(SMALLEST_SAMPLE, files.get(0).table().sample().size());
    while (sample.size() < wanted && read()) {
      sample.add(line.copy(limits));
    }
    this.readAhead = sample.iterator();
  }

  /** Says which file a fault is in. */
  public static JobException about(String file, JobException fault) {
    return new JobException(
        fault.code(), "In %s: %s", quote(file), String.valueOf(fault.getMessage()));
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
    if (readAhead.hasNext()) {
      return readAhead.next();
    }
    return read() ? line : null;
  }

  @Override
  public NumberReader numberReader(Line row, int column) {
    return fileOf(row).getValue().numberReader(row, column);
  }

  @Override
  public String place(Line row, int column) {
    Map.Entry<Integer, StackedFile> file = fileOf(row);
    Line own = new Line();
    own.clear(row.number());
    own.setRow(row.row() - file.getKey());
    return file.getValue().place(own, column);
  }

  @Override
  public OptionalInt labelColumn() {
    return files.get(0).table().labelColumn();
  }

  @Override
  public boolean isFromReference(int column) {
    return files.stream().anyMatch(file -> file.isFromReference(column));
  }

  @Override
  public boolean isKey(int column) {
    return files.stream().anyMatch(file -> file.isKey(column));
  }

  /** A note that holds for several files is given once. */
  @Override
  public List<String> notes() {
    Map<String, List<String>> filesByNote = new LinkedHashMap<>();
    for (StackedFile file : files) {
      file.notes()
          .forEach(
              note ->
                  filesByNote.computeIfAbsent(note, unused -> new ArrayList<>()).add(file.name()));
    }
    return Stream.concat(
            filesByNote.entrySet().stream()
                .map(each -> "In " + Names.some(each.getValue()) + ": " + each.getKey()),
            notes.stream())
        .toList();
  }

  /** Puts the next row into the line, and returns false if there is none. */
  private boolean read() {
    while (current < files.size()) {
      StackedFile file = files.get(current);
      if (file.readInto(line, names.size() - 1, limits)) {
        line.add(file.name(), limits);
        line.setRow(++rows);
        return true;
      }
      if (rows == started.lastKey()) {
        notes.add(quote(file.name()) + " has no rows.");
      }
      if (++current < files.size()) {
        started.put(rows, files.get(current));
      }
    }
    return false;
  }

  private Map.Entry<Integer, StackedFile> fileOf(Line row) {
    return requireNonNull(started.lowerEntry(row.row()));
  }

  private void noteMissingColumns() {
    Map<List<String>, List<String>> filesByMissing = new LinkedHashMap<>();
    for (StackedFile file : files) {
      List<String> missing =
          IntStream.range(0, names.size())
              .filter(column -> !file.has(column))
              .mapToObj(names::get)
              .filter(name -> !name.isEmpty())
              .toList();
      if (!missing.isEmpty()) {
        filesByMissing.computeIfAbsent(missing, unused -> new ArrayList<>()).add(file.name());
      }
    }
    filesByMissing.forEach(
        (missing, lacking) ->
            notes.add(
                "In %s: There is no column %s, so its values are missing there."
                    .formatted(Names.some(lacking), Names.some(missing))));
  }

  private void addFileColumn() {
    List<Integer> taken = new ColumnNames(names).matching(FILE_COLUMN);
    for (int column : taken) {
      String renamed = names.get(column) + ".2";
      notes.add(
          "The column %s now says which file a row is from, so the files' own is called %s."
              .formatted(quote(FILE_COLUMN), quote(renamed)));
      names.set(column, renamed);
    }
    names.add(FILE_COLUMN);
  }
}
