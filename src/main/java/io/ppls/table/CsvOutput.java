package io.ppls.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.Writer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes CSV that programs read back exactly, and in which a spreadsheet finds no formula. */
public final class CsvOutput {
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d+)?");

  /** A spreadsheet that assumes another delimiter also starts a cell after a semicolon or tab. */
  private static final Pattern FORMULA = Pattern.compile("(^|[;\\t\\r\\n])(?=[\\s\"]*[-=+@])");

  private final CsvWriter csv;

  public CsvOutput(Writer out) {
    this.csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).bufferSize(0).build(out);
  }

  /** Writes NA for a number that is not finite, and escapes text that looks like a formula. */
  public void write(List<?> cells) {
    String[] texts = new String[cells.size()];
    Arrays.setAll(texts, i -> text(cells.get(i)));
    csv.writeRecord(texts);
  }

  /** The function appends underscores until a name differs from these and its earlier results. */
  public static UnaryOperator<String> distinctFrom(List<String> names) {
    Set<String> taken = new HashSet<>(names);
    return name ->
        Stream.iterate(name, longer -> longer + "_").filter(taken::add).findFirst().orElseThrow();
  }

  private static String text(Object cell) {
    if (cell instanceof Double value) {
      return Double.isFinite(value)
          ? NumberOutput.toString(value, /* useFastWriter= */ true)
          : "NA";
    }
    String text = cell.toString();
    return NUMBER.matcher(text).matches() ? text : FORMULA.matcher(text).replaceAll("$1'");
  }
}
