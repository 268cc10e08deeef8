package io.ppls.table.cells;

import static java.util.Objects.requireNonNullElse;

import java.util.Iterator;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Reads one sheet of an .xlsx workbook, with numbers as stored and not as displayed. */
final class SheetLines {
  /** A date's format has days, years or hours outside its quoted and bracketed parts. */
  private static final Pattern DATE_FORMAT =
      Pattern.compile("(?i)(?:\"[^\"]*+\"|\\[[^\\]]*+]|\\\\.|[^\"\\[\\\\dyh])*+[dyh].*");

  private static final Pattern NUMBER = Pattern.compile("-?\\d{1,7}(\\.\\d+)?");

  private final ReadLimits limits;
  private final Line line = new Line();
  private final Iterator<Row> rows;

  SheetLines(Iterator<Row> rows, ReadLimits limits) {
    this.rows = rows;
    this.limits = limits;
  }

  @Nullable Line next() {
    try {
      while (rows.hasNext()) {
        Row row = rows.next();
        limits.checkpoint();
        line.clear(row.getRowNum());
        for (int i = 0; i < row.getCellCount(); i++) {
          line.add(text(row.getCell(i)), limits);
        }
        if (!line.isBlank()) {
          return line;
        }
      }
      return null;
    } catch (RuntimeException e) {
      throw Workbook.damaged(e);
    }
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
}
