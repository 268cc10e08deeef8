package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * An .xlsx file, held in memory, so that its sheets can be read in any order and need no closing.
 */
public final class Workbook {
  private final List<Sheet> sheets;
  private final ReadLimits limits;

  public Workbook(InputStream file, ReadLimits limits) throws IOException {
    this.limits = limits;
    byte[] bytes = load(file, limits);
    try {
      reserveForContent(bytes, limits);
      this.sheets =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true))
              .getSheets()
              .toList();
    } catch (IOException | RuntimeException e) {
      throw damaged(e);
    }
  }

  public List<String> names() {
    return sheets.stream().map(Sheet::getName).toList();
  }

  public List<String> visibleWithData() {
    return sheets.stream()
        .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
        .map(Sheet::getName)
        .filter(name -> lines(name).next() != null)
        .toList();
  }

  public Lines lines(String name) {
    Sheet sheet =
        sheets.stream()
            .filter(each -> each.getName().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(() -> noSuchSheet(quote(name)));
    try {
      return new Lines(new SheetLines(sheet.openStream().iterator(), limits)::next, null);
    } catch (IOException | RuntimeException e) {
      throw damaged(e);
    }
  }

  public JobException noSuchSheet(String sheet) {
    return new JobException(
        INVALID_DATA,
        "The workbook has no sheet %s. Its sheets are %s; choose one with --sheet.",
        sheet,
        Names.some(names()));
  }

  private static byte[] load(InputStream file, ReadLimits limits) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 16];
    for (int count = file.read(buffer); count >= 0; count = file.read(buffer)) {
      // This covers the buffer as it doubles, its copy, and the library's copy.
      limits.reserve(4L * count);
      bytes.write(buffer, 0, count);
    }
    return bytes.toByteArray();
  }

  /** Inflates each part to learn its size. The library streams the sheets, but holds the rest. */
  private static void reserveForContent(byte[] bytes, ReadLimits limits) throws IOException {
    byte[] scratch = new byte[1 << 16];
    long total = 0;
    try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (InputStream part = zip.getInputStream(entry)) {
          for (int count = part.read(scratch); count >= 0; count = part.read(scratch)) {
            total += count;
            limits.requireBytes(total);
            limits.reserve(entry.getName().contains("worksheets/") ? 0 : 4L * count);
          }
        }
      }
    }
  }

  /** Turns the library's many exceptions into one, but lets those of the limits pass. */
  static RuntimeException damaged(Exception fault) {
    if (fault instanceof JobException || fault instanceof CancellationException) {
      return (RuntimeException) fault;
    }
    return new JobException(
        INVALID_DATA,
        "The file is a zip archive, but not an .xlsx workbook that can be read. Unpack it, or save it again as .xlsx or CSV.");
  }
}
