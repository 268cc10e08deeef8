package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import io.ppls.error.JobException;
import java.io.Reader;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Splits delimited text with FastCSV. A space as the delimiter stands for any run of spaces. */
final class CsvLines {
  private final char delimiter;
  private final ReadLimits limits;
  private final Line line = new Line();
  private final Iterator<Line> records;

  /** With {@code paddedQuotes}, spaces may surround a quoted cell, which needs a slower parser. */
  CsvLines(Reader text, char delimiter, boolean paddedQuotes, ReadLimits limits) {
    this.delimiter = delimiter;
    this.limits = limits;
    this.records =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .trimWhitespacesAroundQuotes(paddedQuotes)
            .build(new LineFiller(), text)
            .iterator();
  }

  @Nullable Line next() {
    try {
      while (records.hasNext()) {
        if (!records.next().isBlank()) {
          return line;
        }
      }
      return null;
    } catch (CsvParseException e) {
      // FastCSV wraps every exception, including those by which the limits stop the reading.
      if (e.getCause() instanceof RuntimeException cause && !(cause instanceof CsvParseException)) {
        throw cause;
      }
      throw new JobException(
          INVALID_DATA,
          "Line %d cannot be split into cells. Look for a quote that is not closed, or for text after a closing one.",
          line.number());
    }
  }

  private final class LineFiller extends AbstractBaseCsvCallbackHandler<Line> {
    @Override
    protected void handleBegin(long lineNumber) {
      line.clear(lineNumber);
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      if (length > 0 || quoted || delimiter != ' ') {
        line.add(buffer, offset, length, limits);
      }
    }

    @Override
    protected Line buildRecord() {
      return line;
    }
  }
}
