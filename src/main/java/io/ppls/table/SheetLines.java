package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One sheet of an .xlsx workbook, with numbers as stored and not as displayed. */
final class SheetLines implements Lines {
  /** A number format with days, years or hours, outside its quoted and bracketed parts. */
  private static final Pattern DATE_FORMAT =
      Pattern.compile("(?i)(?:\"[^\"]*+\"|\\[[^\\]]*+]|\\\\.|[^\"\\[\\\\dyh])*+[dyh].*");

  private static final Pattern NUMBER = Pattern.compile("-?\\d{1,7}(\\.\\d+)?");

  private final Guard guard;
  private final Line line = new Line();
  private final Iterator<Row> rows;

  private SheetLines(Iterator<Row> rows, Guard guard) {
    this.rows = rows;
    this.guard = guard;
  }

  /** Takes the named sheet, or else the first visible one that is not empty. */
  static Lines open(InputStream file, @Nullable String name, Guard guard, List<String> notes)
      throws IOException {
    byte[] bytes = load(file, guard);
    try {
      reserveForContent(bytes, guard);
      // All in memory, so there is nothing to close.
      ReadableWorkbook workbook =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true));
      List<Sheet> sheets = workbook.getSheets().toList();
      for (Sheet sheet : sheets) {
        boolean wanted =
            name != null
                ? sheet.getName().equalsIgnoreCase(name)
                : sheet.getVisibility() == SheetVisibility.VISIBLE
                    && new SheetLines(sheet.openStream().iterator(), guard).next() != null;
        if (wanted) {
          if (name == null && sheets.size() > 1) {
            notes.add(
                "Read the sheet "
                    + quote(sheet.getName())
                    + " of "
                    + sheets.size()
                    + "; --sheet chooses another.");
          }
          return new SheetLines(sheet.openStream().iterator(), guard);
        }
      }
      String names = Names.some(sheets.stream().map(Sheet::getName).toList());
      throw new JobException(
          INVALID_DATA,
          "The workbook has no sheet %s. Its sheets are %s; choose one with --sheet.",
          name == null ? "with data" : quote(name),
          names);
    } catch (IOException | RuntimeException e) {
      throw damaged(e);
    }
  }

  @Override
  public @Nullable Line next() {
    try {
      while (rows.hasNext()) {
        Row row = rows.next();
        guard.reserve().accept(0);
        line.clear(row.getRowNum());
        for (int i = 0; i < row.getCellCount(); i++) {
          line.add(text(row.getCell(i)), guard);
        }
        if (!line.isBlank()) {
          return line;
        }
      }
      return null;
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  @Override
  public @Nullable Character delimiter() {
    return null;
  }

  private static String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    String raw = requireNonNullElse(cell.getRawValue(), "");
    return switch (cell.getType()) {
      case NUMBER ->
          isDate(cell) && NUMBER.matcher(raw).matches()
              ? cell.asDate().toString().replace("T00:00", "")
              : raw;
      case FORMULA -> raw.isEmpty() && cell.getValue() == null ? "=" + cell.getFormula() : raw;
      case STRING, BOOLEAN -> cell.getText();
      case ERROR, EMPTY -> raw;
    };
  }

  private static boolean isDate(Cell cell) {
    int id = requireNonNullElse(cell.getDataFormatId(), 0);
    String format = cell.getDataFormatString();
    return (id >= 14 && id <= 22)
        || (id >= 45 && id <= 47)
        || (id >= 164 && format != null && DATE_FORMAT.matcher(format).matches());
  }

  private static byte[] load(InputStream file, Guard guard) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 16];
    for (int count = file.read(buffer); count >= 0; count = file.read(buffer)) {
      // For this buffer as it doubles, its copy, and the library's.
      guard.reserve().accept(4L * count);
      bytes.write(buffer, 0, count);
    }
    return bytes.toByteArray();
  }

  /** Inflates every part once, keeping nothing. The library streams sheets, but holds the rest. */
  private static void reserveForContent(byte[] bytes, Guard guard) throws IOException {
    byte[] scratch = new byte[1 << 16];
    long total = 0;
    try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (InputStream part = zip.getInputStream(entry)) {
          for (int count = part.read(scratch); count >= 0; count = part.read(scratch)) {
            total += count;
            Guard.require(total, guard.maxBytes(), "bytes", "limits.bytes");
            guard.reserve().accept(entry.getName().contains("worksheets/") ? 0 : 4L * count);
          }
        }
      }
    }
  }

  /** The guard's verdicts pass; the library's many exceptions become one. */
  private static RuntimeException damaged(Exception fault) {
    if (fault instanceof JobException || fault instanceof CancellationException) {
      return (RuntimeException) fault;
    }
    return new JobException(
        INVALID_DATA,
        "The file is a zip archive, but not an .xlsx workbook that can be read. Unpack it, or save it again as .xlsx or CSV.");
  }
}
