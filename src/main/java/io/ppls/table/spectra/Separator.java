package io.ppls.table.spectra;

import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.regex.Pattern;

/**
 * A way to split the lines of an instrument's export. Its notes follow no rules of quoting, so they
 * are not given to the CSV parser. An earlier constant wins a tie.
 */
enum Separator {
  SEMICOLON(';', ";"),
  PIPE('|', "\\|"),
  TAB('\t', "\t"),
  /** The commas that have no space or quote after them are decimal ones. */
  SPACED_COMMA(',', ",(?=[\\s\"]|$)"),
  SPACES(' ', "(?<!,)\\s++"),
  COMMA(',', ",");

  private final char mark;
  private final Pattern pattern;

  Separator(char mark, String pattern) {
    this.mark = mark;
    this.pattern = Pattern.compile(pattern);
  }

  char mark() {
    return mark;
  }

  Line split(String text, int number, ReadLimits limits) {
    Line line = new Line();
    line.clear(number);
    for (String cell : pattern.split(text.stripLeading(), -1)) {
      line.add(cell.replace("\"", ""), limits);
    }
    return line.copy(limits);
  }
}
