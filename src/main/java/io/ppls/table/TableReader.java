package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.table.NumberReader.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a whole file for a fit, and sets aside the columns that are not data. */
public final class TableReader {
  /** A table, and what the user should know about how it was read. */
  public record Outcome(Table table, List<String> notes) {}

  private enum Role {
    NUMERIC,
    IF_NUMERIC,
    GROUPING,
    CATEGORY,
    /** Not fitted, so anything goes; it stays only because the spec names it. */
    EXCLUDED,
    UNUSED
  }

  private static final int ROWS_PER_RESERVATION = 16;
  private static final Set<String> SUMMARIES =
      Set.of("total", "totals", "grand total", "sum", "mean", "average", "summe");

  private final TableFile file;
  private final Guard guard;
  private final String[] names;
  private final Role[] roles;
  private final @Nullable ColumnTally[] tallies;
  private final List<double[]> rows = new ArrayList<>();
  private final List<String> labels = new ArrayList<>();

  /** The cells of the columns that name groups or levels, by column. */
  private final Map<Integer, List<String>> texts = new TreeMap<>();

  private TableReader(TableFile file, Roles wanted, Guard guard) {
    this.file = file;
    this.guard = guard;
    this.names = file.names().toArray(new String[0]);
    this.roles = new Role[names.length];
    this.tallies = new ColumnTally[names.length];
    Arrays.fill(roles, wanted.takesOthers() ? Role.IF_NUMERIC : Role.UNUSED);
    for (String name : wanted.numeric()) {
      file.index().find(name).ifPresent(column -> assign(column, name, Role.NUMERIC));
    }
    for (String name : wanted.excluded()) {
      exclude(name);
    }
    Stream.ofNullable(wanted.grouping()).forEach(name -> assignTexts(name, Role.GROUPING));
    wanted.categories().forEach(name -> assignTexts(name, Role.CATEGORY));
  }

  /**
   * Columns that the roles name get that spelling. One that is not there is left for the caller.
   */
  public static Outcome read(TableFile file, Roles roles, Guard guard) {
    TableReader reader = new TableReader(file, roles, guard);
    OptionalInt labelColumn =
        new LabelColumn(file)
            .find(
                column ->
                    reader.roles[column] != Role.NUMERIC && !reader.texts.containsKey(column));
    while (file.next()) {
      reader.addRow(labelColumn.orElse(-1));
    }
    return reader.finish(
        labelColumn.orElse(-1),
        Stream.concat(roles.numeric().stream(), roles.categories().stream())
            .allMatch(file::hasColumn));
  }

  private void assign(int column, String name, Role role) {
    names[column] = name;
    roles[column] = role;
  }

  private void assignTexts(String name, Role role) {
    file.index()
        .find(name)
        .ifPresent(
            column -> {
              assign(column, name, role);
              texts.put(column, new ArrayList<>());
            });
  }

  private void exclude(String name) {
    List<Integer> matches = file.index().all(name);
    for (int column = 0; !matches.isEmpty() && column < names.length; column++) {
      if (column == matches.get(0) && roles[column] != Role.NUMERIC) {
        assign(column, name, Role.EXCLUDED);
      } else if (matches.size() > 1
          && ColumnNames.key(names[column]).equals(ColumnNames.key(name))) {
        roles[column] = Role.UNUSED;
      }
    }
  }

  private void addRow(int labelColumn) {
    if (rows.size() % ROWS_PER_RESERVATION == 0) {
      guard.reserve().accept(ROWS_PER_RESERVATION * (24 + 8L * names.length));
    }
    Guard.require(rows.size() + 1L, guard.maxRows(), "rows", "limits.rows");
    double[] row = new double[names.length];
    for (int column = 0; column < row.length; column++) {
      Kind kind = roles[column] == Role.UNUSED ? Kind.NUMBER : file.read(column);
      row[column] = file.value();
      if (kind != Kind.NUMBER) {
        tally(column).add(kind, file, column);
      }
    }
    rows.add(row);
    if (labelColumn >= 0) {
      labels.add(kept(file.text(labelColumn)));
    }
    texts.forEach(
        (column, cells) ->
            cells.add(
                kept(
                    roles[column] == Role.CATEGORY || file.read(column) == Kind.MISSING
                        ? Levels.name(file, column)
                        : file.text(column))));
  }

  private String kept(String text) {
    guard.reserve().accept(64 + 2L * text.length());
    return text;
  }

  private ColumnTally tally(int column) {
    ColumnTally tally = tallies[column];
    if (tally == null) {
      guard.reserve().accept(1024);
      tally = new ColumnTally();
      tallies[column] = tally;
    }
    return tally;
  }

  /**
   * If a wanted name is missing, that is the fault to report, and all names stay for a suggestion.
   */
  private Outcome finish(int labelColumn, boolean hasAllWanted) {
    if (!labels.isEmpty()
        && SUMMARIES.contains(
            labels.get(labels.size() - 1).toLowerCase(Locale.ROOT).replace(":", ""))) {
      throw new JobException(
          INVALID_DATA,
          "The last row is labelled %s, so it seems to sum up the others. Remove it, or rename it if it is a sample.",
          quote(labels.get(labels.size() - 1)));
    }
    if (rows.isEmpty()) {
      throw new JobException(
          TOO_FEW_ROWS, "The file has a header but no rows. Add some, or check --header-line.");
    }
    List<String> setAside = new ArrayList<>();
    int[] kept = new int[names.length];
    int count = 0;
    for (int column = 0; column < names.length; column++) {
      if (hasAllWanted
          ? isData(column, labelColumn, setAside)
          : !names[column].isEmpty() && file.index().all(names[column]).size() < 2) {
        kept[count++] = column;
      }
    }
    Map<String, List<String>> levels = encodeTexts();
    int[] columns = Arrays.copyOf(kept, count);
    if (count < names.length) {
      rows.replaceAll(row -> Vectors.pick(row, columns));
    }
    List<String> notes = new ArrayList<>(file.notes());
    if (!setAside.isEmpty()) {
      notes.add(
          "Set aside, not used as predictors: "
              + Names.firstOf(setAside, Names.LISTED, ", ")
              + ".");
    }
    List<String> keptNames = Arrays.stream(columns).mapToObj(column -> names[column]).toList();
    return new Outcome(new Table(keptNames, rows.toArray(new double[0][]), labels, levels), notes);
  }

  private boolean isData(int column, int labelColumn, List<String> setAside) {
    ColumnTally tally = tallies[column];
    if (roles[column] != Role.NUMERIC && roles[column] != Role.IF_NUMERIC) {
      return roles[column] != Role.UNUSED;
    }
    if (roles[column] == Role.IF_NUMERIC) {
      boolean unnamed = names[column].isEmpty();
      if (tally != null && tally.isEmpty(rows.size())) {
        if (!unnamed) {
          setAside.add(quote(names[column]) + " (empty)");
        }
        return false;
      }
      if ((tally != null && tally.isText(rows.size()))
          || (unnamed && new LabelColumn(file).isUnnamedFirst(column))) {
        setAside.add(
            (unnamed ? "column " + (column + 1) : quote(names[column]))
                + (column == labelColumn ? " (row labels)" : " (text)"));
        return false;
      }
      if (isDate(column)) {
        setAside.add(quote(names[column]) + " (dates; name it with -x to use it)");
        return false;
      }
      if (unnamed) {
        throw new JobException(
            INVALID_DATA,
            "Column %d has numbers but no name. Name it, or list the predictors with -x.",
            column + 1);
      }
      // Throws if the name is there twice.
      file.index().find(names[column]);
    }
    if (tally != null) {
      tally.requireNumbers();
    }
    return true;
  }

  /** Dates that were saved as a spreadsheet's day numbers, or as 20240131. */
  private boolean isDate(int column) {
    String name = names[column].toLowerCase(Locale.ROOT);
    return (name.contains("date") || name.contains("datum"))
        && name.matches("(.*[^a-z])?(date|datum|datetime)([^a-z].*)?")
        && rows.stream()
            .mapToDouble(row -> row[column])
            .allMatch(
                day ->
                    Double.isNaN(day) || (day > 2e4 && day < 8e4) || (day > 1.9e7 && day < 2.2e7));
  }

  /** Groups that are all numbers stay those numbers. Other cells become their names' ranks. */
  private Map<String, List<String>> encodeTexts() {
    Map<String, List<String>> levels = new HashMap<>();
    texts.forEach(
        (column, cells) -> {
          boolean numbers =
              IntStream.range(0, rows.size())
                  .allMatch(
                      row -> cells.get(row).isEmpty() || !Double.isNaN(rows.get(row)[column]));
          if (roles[column] == Role.CATEGORY) {
            levels.put(names[column], Levels.encode(cells, rows, column));
          } else if (!numbers) {
            Levels.encode(cells, rows, column);
          }
        });
    return levels;
  }
}
