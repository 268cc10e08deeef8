package io.ppls.table.spectra;

import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Encodings;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.cells.TextHead;
import io.ppls.table.layout.LayoutReader;
import io.ppls.table.layout.Rows;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a file that is no workbook: as JCAMP-DX, as an instrument's export, or as a table. */
public final class TextFile {
  /** An export shows itself within this many lines. */
  private static final int FIRST_LINES = 400;

  /** A longer text is not a single spectrum. */
  static final int LONGEST_EXPORT = 1 << 24;

  private TextFile() {}

  /** The expected names help to find the layout. A table is still streamed. */
  public static Rows read(
      BufferedInputStream in, Dialect dialect, List<String> expected, ReadLimits limits)
      throws IOException {
    List<String> notes = new ArrayList<>();
    boolean jcamp = FileKinds.isJcamp(in);
    Reader text = Encodings.decode(in, dialect.encoding(), notes);
    if (jcamp) {
      return SpectrumRows.rows(JcampFile.read(text, limits, notes), expected, limits, notes);
    }
    TextHead head = TextHead.of(text, limits);
    if (!dialect.transposed()
        && !dialect.noHeader()
        && dialect.headerLine() == null
        && startsAsExport(head, expected, limits.withoutReservations())) {
      head = head.extended(LONGEST_EXPORT, limits);
      Optional<TextExport> export =
          head.isWhole()
              ? TextExport.find(TextExport.lines(head.text()), limits)
                  .filter(found -> found.isNoTable(expected, limits))
              : Optional.empty();
      if (export.isPresent()) {
        notes.add(
            "Read the file as one spectrum."
                + export
                    .get()
                    .choice()
                    .map(choice -> " " + choice + " If each is a sample, add --transposed.")
                    .orElse(""));
        return SpectrumRows.rows(
            List.of(export.get().spectrum(dialect, limits)), expected, limits, notes);
      }
    }
    return new LayoutReader(dialect, expected, limits, notes).read(head.lines(dialect, limits));
  }

  private static boolean startsAsExport(TextHead head, List<String> expected, ReadLimits limits) {
    List<String> lines = TextExport.lines(head.text());
    Optional<TextExport> export =
        head.isWhole() && lines.size() <= FIRST_LINES
            ? TextExport.find(lines, limits)
            : TextExport.inColumns(
                lines.subList(0, Math.min(FIRST_LINES, Math.max(0, lines.size() - 1))), limits);
    return export.filter(found -> found.isNoTable(expected, limits)).isPresent();
  }
}
