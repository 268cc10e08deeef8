package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.data.Identifiers;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.stack.StackedRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a file's cells by their column's role, and then sets aside columns that are not data. */
final class ColumnRoles {
  /** The columns that are kept, and notes that tell the user about the others. */
  record Selection(int[] kept, List<String> notes) {}

  private enum Role {
    NUMERIC,
    IF_NUMERIC,
    GROUPING,
    LEVELS,
    /** The column is kept only because the spec names it, so its cells may hold anything. */
    NOT_FITTED,
    UNUSED
  }

  private final TableFile file;
  private final ReadLimits limits;
  private final String[] names;
  private final Role[] roles;
  private final @Nullable ColumnTally[] tallies;
  private final OptionalInt label;
  private final boolean hasAllWanted;

  /** The fit sets these columns aside because they are not part of the table's spectrum. */
  private final BitSet besideSpectrum = new BitSet();

  ColumnRoles(TableFile file, WantedColumns wanted, ReadLimits limits) {
    this.file = file;
    this.limits = limits;
    this.names = file.names().toArray(new String[0]);
    this.roles = new Role[names.length];
    this.tallies = new ColumnTally[names.length];
    Arrays.fill(
        roles, wanted.others() == WantedColumns.Others.UNUSED ? Role.UNUSED : Role.IF_NUMERIC);
    // The reference's other columns will not be known for new samples, so they are no predictors.
    IntStream.range(0, names.length)
        .filter(file.rows()::isFromReference)
        .forEach(column -> roles[column] = Role.UNUSED);
    wanted.ranges().stream()
        .map(file.selector()::select)
        .flatMapToInt(Arrays::stream)
        .forEach(column -> roles[column] = Role.IF_NUMERIC);
    wanted.numeric().forEach(name -> assign(name, Role.NUMERIC));
    wanted.excluded().forEach(this::exclude);
    Stream.ofNullable(wanted.label()).forEach(name -> assign(name, Role.NOT_FITTED));
    Stream.ofNullable(wanted.grouping()).forEach(name -> assign(name, Role.GROUPING));
    wanted.categorical().forEach(name -> assign(name, Role.LEVELS));

    this.hasAllWanted =
        Stream.concat(wanted.numeric().stream(), wanted.categorical().stream())
                .allMatch(file::hasColumn)
            && wanted.ranges().stream().allMatch(range -> file.selector().select(range).length > 0);
    if (wanted.others() == WantedColumns.Others.SPECTRA && !file.columns().axes().isEmpty()) {
      besideSpectrum.set(0, names.length);
      file.columns()
          .series()
          .forEach(series -> Arrays.stream(series.columns()).forEach(besideSpectrum::clear));
    }
    IntPredicate isFree = column -> roles[column] != Role.NUMERIC && roles[column] != Role.LEVELS;
    this.label =
        wanted.label() != null
            ? file.columns().find(wanted.label())
            : new LabelColumn(file)
                .findDistinguishing(
                    isFree,
                    column -> besideSpectrum.get(column) || roles[column] != Role.IF_NUMERIC);
  }

  OptionalInt label() {
    return label;
  }

  String name(int column) {
    return names[column];
  }

  /** Returns the columns whose cells name groups or levels. */
  IntStream textColumns() {
    return IntStream.range(0, roles.length)
        .filter(column -> roles[column] == Role.GROUPING || hasLevels(column));
  }

  boolean hasLevels(int column) {
    return roles[column] == Role.LEVELS;
  }

  /** Reads a cell of the file's current row, and returns NaN unless it is a number. */
  double read(int column, int row) {
    if (roles[column] == Role.UNUSED) {
      return Double.NaN;
    }
    NumberReader.Kind kind = file.read(column);
    if (kind != NumberReader.Kind.NUMBER) {
      tally(column).add(kind, file, column, row, limits);
    }
    return file.value();
  }

  /** If a wanted column is missing, all are kept, so that the spec's check can suggest a name. */
  Selection select(List<double[]> rows, BitSet dropped) {
    if (!hasAllWanted) {
      return new Selection(
          IntStream.range(0, names.length)
              .filter(
                  column ->
                      !names[column].isEmpty() && file.columns().matching(names[column]).size() < 2)
              .toArray(),
          List.of());
    }
    IntStream.Builder kept = IntStream.builder();
    List<String> setAside = new ArrayList<>();
    for (int column = 0; column < names.length; column++) {
      Optional<String> reason =
          roles[column] == Role.IF_NUMERIC
              ? reasonToSetAside(column, rows, dropped)
              : Optional.empty();
      if (reason.isEmpty() && roles[column] != Role.UNUSED) {
        requireUsable(column, rows.size(), dropped);
        kept.add(column);
      } else if (reason.isPresent() && !(names[column].isEmpty() && reason.get().equals("empty"))) {
        setAside.add(ColumnNames.describe(names[column], column) + " (" + reason.get() + ")");
      }
    }
    String note = TableReader.SET_ASIDE + Names.firstOf(setAside, Names.LISTED, ", ") + ".";
    return new Selection(kept.build().toArray(), setAside.isEmpty() ? List.of() : List.of(note));
  }

  private Optional<String> reasonToSetAside(int column, List<double[]> rows, BitSet dropped) {
    ColumnTally tally = tallies[column];
    boolean labels = label.orElse(-1) == column;
    if (tally != null && tally.isEmpty(rows.size())) {
      return Optional.of("empty");
    }
    if (tally != null
        && tally.isText(rows.size())
        && names[column].equals(StackedRows.FILE_COLUMN)) {
      return Optional.of(labels ? "row labels" : "file names");
    }
    if (tally != null && tally.isText(rows.size())) {
      return Optional.of(
          tally.looksCategorical()
              ? "text with a few values; --categories would use it"
              : labels ? "row labels" : "text");
    }
    if (file.rows().labelColumn().orElse(-1) == column
        || file.rows().isKey(column)
        || new LabelColumn(file).isUnnamedFirst(column)
        || (tally != null && tally.hasText() && Identifiers.isName(file.names().get(column)))) {
      return Optional.of(labels ? "row labels" : "identifiers");
    }
    if (isDate(column, rows)) {
      return Optional.of("dates; name it with -x to use it");
    }
    boolean faulty =
        names[column].isEmpty()
            || (besideSpectrum.get(column) && file.columns().matching(names[column]).size() > 1)
            || (tally != null && tally.fault(dropped).isPresent());
    return besideSpectrum.get(column) && faulty
        ? Optional.of("no part of the spectrum")
        : Optional.empty();
  }

  private void requireUsable(int column, int rows, BitSet dropped) {
    if (roles[column] == Role.IF_NUMERIC) {
      if (names[column].isEmpty()) {
        throw new JobException(
            INVALID_DATA,
            "Column %d has numbers but no name. Name it, or choose the predictors with -x, as in -x FIRST:LAST.",
            column + 1);
      }
      // This throws if two columns have the name.
      file.columns().find(names[column]);
    }
    ColumnTally tally = tallies[column];
    Optional<String> classes =
        tally == null || roles[column] != Role.NUMERIC ? Optional.empty() : tally.classes(rows);
    if (classes.isPresent()) {
      throw new JobException(
          INVALID_DATA,
          "Column %s holds classes (%s), not numbers. To predict it, add --classify; to predict from it, use --categories.",
          Names.quote(names[column]),
          classes.get());
    }
    Optional<String> fault = tally == null ? Optional.empty() : tally.fault(dropped);
    if (fault.isPresent() && (roles[column] == Role.NUMERIC || roles[column] == Role.IF_NUMERIC)) {
      throw new JobException(INVALID_DATA, "%s", fault.get());
    }
  }

  /** Recognises dates that were saved as a spreadsheet's day numbers, or as 20240131. */
  private boolean isDate(int column, List<double[]> rows) {
    String name = names[column].toLowerCase(Locale.ROOT);
    return (name.contains("date") || name.contains("datum"))
        && name.matches("(.*[^a-z])?(date|datum|datetime)([^a-z].*)?")
        && rows.stream()
            .mapToDouble(row -> row[column])
            .allMatch(
                day ->
                    Double.isNaN(day) || (day > 2e4 && day < 8e4) || (day > 1.9e7 && day < 2.2e7));
  }

  private void assign(String name, Role role) {
    OptionalInt column = file.columns().find(name);
    if (column.isPresent()) {
      names[column.getAsInt()] = name;
      roles[column.getAsInt()] = role;
    }
  }

  private void exclude(String selector) {
    if (file.selector().isRangeOrPattern(selector)) {
      for (int column : file.selector().select(selector)) {
        if (roles[column] != Role.NUMERIC) {
          roles[column] =
              file.columns().matching(names[column]).size() == 1 ? Role.NOT_FITTED : Role.UNUSED;
        }
      }
      return;
    }
    List<Integer> matches = file.columns().matching(selector);
    for (int column = 0; !matches.isEmpty() && column < names.length; column++) {
      if (column == matches.get(0) && roles[column] != Role.NUMERIC) {
        names[column] = selector;
        roles[column] = Role.NOT_FITTED;
      } else if (matches.size() > 1
          && ColumnNames.key(names[column]).equals(ColumnNames.key(selector))) {
        roles[column] = Role.UNUSED;
      }
    }
  }

  private ColumnTally tally(int column) {
    ColumnTally tally = tallies[column];
    if (tally == null) {
      limits.reserve(2048);
      tally = new ColumnTally();
      tallies[column] = tally;
    }
    return tally;
  }
}
