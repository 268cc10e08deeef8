package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.table.Levels;
import io.ppls.table.RowSelector;
import io.ppls.table.Table;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a whole file for a fit. {@link ColumnRoles} says which of its columns are data. */
public final class TableReader {
  /** Starts the note on the columns that are not read. */
  public static final String SET_ASIDE = "Set aside, not used as predictors: ";

  /**
   * A table, and what the user should know about how it was read.
   *
   * @param labelName of the column that gave the rows' labels, if one did
   */
  public record TableWithNotes(Table table, Optional<String> labelName, List<String> notes) {}

  private static final int ROWS_PER_RESERVATION = 16;
  private static final Set<String> SUMMARY_LABELS =
      Set.of("total", "totals", "grand total", "sum", "mean", "average", "summe");

  private final TableFile file;
  private final ReadLimits limits;
  private final ColumnRoles roles;
  private final List<double[]> rows = new ArrayList<>();
  private final IntStream.Builder numbers = IntStream.builder();

  /** This holds the texts of the columns that name groups or levels, by column. */
  private final Map<Integer, List<String>> texts = new TreeMap<>();

  private final List<String> labels = new ArrayList<>();

  private TableReader(TableFile file, WantedColumns wanted, ReadLimits limits) {
    this.file = file;
    this.limits = limits;
    this.roles = new ColumnRoles(file, wanted, limits);
    roles.textColumns().forEach(column -> texts.put(column, new ArrayList<>()));
  }

  /** A wanted column gets the name as the spec spells it. The caller must report a missing one. */
  public static TableWithNotes read(TableFile file, WantedColumns wanted, ReadLimits limits) {
    TableReader reader = new TableReader(file, wanted, limits);
    while (file.next()) {
      reader.addRow();
    }
    return reader.finish(wanted.dropRows());
  }

  private void addRow() {
    int width = file.names().size();
    if (rows.size() % ROWS_PER_RESERVATION == 0) {
      limits.reserve(ROWS_PER_RESERVATION * (32 + 8L * width));
    }
    limits.requireRows(rows.size() + 1L);
    double[] row = new double[width];
    for (int column = 0; column < width; column++) {
      row[column] = roles.read(column, rows.size());
    }
    rows.add(row);
    numbers.add(file.rowNumber());
    roles.label().ifPresent(column -> labels.add(reserved(file.text(column))));
    texts.forEach((column, cells) -> cells.add(reserved(groupOrLevel(column))));
  }

  private String groupOrLevel(int column) {
    return roles.hasLevels(column) || file.read(column) == NumberReader.Kind.MISSING
        ? file.level(column)
        : file.text(column);
  }

  private String label(int row) {
    return labels.isEmpty() ? "" : labels.get(row);
  }

  private String reserved(String text) {
    limits.reserve(64 + 2L * text.length());
    return text;
  }

  private TableWithNotes finish(List<String> dropRows) {
    if (rows.isEmpty()) {
      throw new JobException(
          TOO_FEW_ROWS, "The file has a header but no rows. Add some, or check --header-line.");
    }
    int[] rowNumbers = numbers.build().toArray();
    BitSet dropped = dropRows.isEmpty() ? new BitSet() : dropped(dropRows, rowNumbers);
    String lastLabel = dropped.get(rows.size() - 1) ? "" : label(rows.size() - 1);
    if (SUMMARY_LABELS.contains(lastLabel.toLowerCase(Locale.ROOT).replace(":", ""))) {
      throw new JobException(
          INVALID_DATA,
          "The last row is labelled %s, so it seems to sum up the others. Leave it out with --drop-rows, or rename it if it is a sample.",
          quote(lastLabel));
    }
    ColumnRoles.Selection selection = roles.select(rows, dropped);
    Map<String, List<String>> levels = encodeTexts();
    if (selection.kept().length < file.names().size()) {
      rows.replaceAll(row -> Vectors.pick(row, selection.kept()));
    }
    List<String> names = Arrays.stream(selection.kept()).mapToObj(roles::name).toList();
    levels.keySet().retainAll(new HashSet<>(names));
    Table.RowNaming naming =
        new Table.RowNaming(
            labels, rowNumbers[rows.size() - 1] == rows.size() ? new int[0] : rowNumbers);
    return new TableWithNotes(
        new Table(names, rows.toArray(new double[0][]), naming, levels),
        roles.label().stream().mapToObj(roles::name).findFirst(),
        Stream.concat(file.notes().stream(), selection.notes().stream()).toList());
  }

  /** The rows stay in the table, so that the spec drops them from files and messages alike. */
  private BitSet dropped(List<String> names, int[] rowNumbers) {
    try {
      return new RowSelector(names).find(rows.size(), row -> rowNumbers[row], this::label);
    } catch (JobException unknown) {
      // The spec's check may know more labels. If it does not, it reports this same fault.
      return new BitSet();
    }
  }

  /** A column of groups keeps its numbers if it has no text. Other cells become level indices. */
  private Map<String, List<String>> encodeTexts() {
    Map<String, List<String>> levels = new HashMap<>();
    texts.forEach(
        (column, cells) -> {
          if (roles.hasLevels(column)) {
            levels.put(roles.name(column), Levels.encode(cells, rows, column));
          } else if (IntStream.range(0, rows.size())
              .anyMatch(row -> !cells.get(row).isEmpty() && !isExact(rows.get(row)[column]))) {
            Levels.encode(cells, rows, column);
          }
        });
    return levels;
  }

  /** False for text, and for numbers so large that a double rounds neighbours together. */
  private static boolean isExact(double value) {
    return Math.abs(value) < 0x1p53 || Double.isInfinite(value);
  }
}
