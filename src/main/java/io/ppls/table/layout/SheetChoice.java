package io.ppls.table.layout;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.cells.Workbook;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses a workbook's sheet by what it holds, unless the user names one. */
public record SheetChoice(
    Workbook workbook, Dialect dialect, List<String> expected, ReadLimits limits) {
  /**
   * What a sheet's first rows show.
   *
   * @param numeric how many columns hold numbers
   * @param found how many of the expected names it has
   */
  private record Preview(String sheet, int numeric, int found) {}

  public Rows samples() {
    String named = dialect.sheet();
    if (named != null) {
      Rows rows = read(named, new ArrayList<>());
      if (found(rows) == 0) {
        Preview other = best(previews(), Preview::found);
        if (other.found() > 0) {
          throw new JobException(UNKNOWN_COLUMN, "%s", adviceToJoin(named, other.sheet()));
        }
      }
      return rows;
    }
    List<Preview> previews = previews();
    int most = best(previews, Preview::found).found();
    // Of the sheets with the response, the widest has the spectra too.
    Preview chosen =
        best(previews, preview -> most > 0 && preview.found() == most ? preview.numeric() : 0);
    Preview widest = best(previews, Preview::numeric);
    List<String> notes = notes(chosen);
    if (chosen.found() > 0 && widest.found() == 0 && widest.numeric() > chosen.numeric()) {
      // Taking the laboratory's sheet alone would fit one of its values to the others.
      String advice = adviceToJoin(widest.sheet(), chosen.sheet());
      if (!chosen.equals(previews.get(0))) {
        throw new JobException(UNKNOWN_COLUMN, "%s", advice);
      }
      notes.add(advice);
    }
    return read(chosen.sheet(), notes);
  }

  public Rows widest(@Nullable String except) {
    return choose(preview -> preview.sheet().equalsIgnoreCase(except) ? -1 : preview.numeric());
  }

  public Rows reference() {
    return choose(Preview::found);
  }

  private Rows choose(ToIntFunction<Preview> score) {
    if (dialect.sheet() != null) {
      return read(dialect.sheet(), new ArrayList<>());
    }
    Preview chosen = best(previews(), score);
    return read(chosen.sheet(), notes(chosen));
  }

  private String adviceToJoin(String samples, String responses) {
    return String.format(
        "The sheet %1$s lacks %3$s, which the sheet %2$s has. Join them with --sheet %1$s --reference-sheet %2$s, or read one alone with --sheet %2$s.",
        quote(samples), quote(responses), Names.some(expected));
  }

  private List<String> notes(Preview chosen) {
    List<String> notes = new ArrayList<>();
    if (workbook.names().size() > 1) {
      notes.add(
          "Read the sheet %s of %s; --sheet chooses another."
              .formatted(quote(chosen.sheet()), Names.some(workbook.names())));
    }
    return notes;
  }

  private List<Preview> previews() {
    List<String> sheets = workbook.visibleWithData();
    if (sheets.isEmpty()) {
      throw workbook.noSuchSheet("with data");
    }
    return sheets.size() == 1 && dialect.sheet() == null
        ? List.of(new Preview(sheets.get(0), 0, 0))
        : sheets.stream().map(this::preview).toList();
  }

  private Preview preview(String sheet) {
    try {
      Rows rows = read(sheet, new ArrayList<>());
      long numeric =
          IntStream.range(0, rows.names().size())
              .filter(column -> Cells.areMostlyNumbers(Cells.column(rows.sample(), column)))
              .count();
      // A cover sheet may mention the response, but has no numbers under it.
      return new Preview(sheet, (int) numeric, numeric == 0 ? 0 : found(rows));
    } catch (JobException noTable) {
      if (noTable.code() != INVALID_DATA && noTable.code() != RAGGED_ROWS) {
        throw noTable;
      }
      return new Preview(sheet, 0, 0);
    }
  }

  private int found(Rows rows) {
    return new ColumnNames(rows.names()).countOf(expected);
  }

  /** Ties go to the first sheet with numbers. */
  private static Preview best(List<Preview> previews, ToIntFunction<Preview> score) {
    Comparator<Preview> order =
        Comparator.comparingInt(score).thenComparing(preview -> preview.numeric() > 0);
    return previews.stream().reduce((a, b) -> order.compare(b, a) > 0 ? b : a).orElseThrow();
  }

  private Rows read(String sheet, List<String> notes) {
    return new LayoutReader(dialect, expected, limits, notes).read(workbook.lines(sheet));
  }
}
