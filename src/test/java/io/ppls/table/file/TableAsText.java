package io.ppls.table.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.Numbers;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A table that was read, in a form that a test can compare with a string.
 *
 * @param table names and rows, with slashes between the lines and numbers in their shortest form
 */
record TableAsText(String table, String notes, List<Integer> rowNumbers, OptionalInt labelColumn) {
  static TableAsText of(String slashedLines, String... expected) throws IOException {
    return of(new TableSource(stream(slashedLines), Dialect.DETECTED, null), expected);
  }

  static TableAsText of(TableSource source, String... expected) throws IOException {
    TableFile file = source.open(List.of(expected), ReadLimits.NONE);
    List<String> lines = new ArrayList<>(List.of(String.join(",", file.names())));
    List<Integer> numbers = new ArrayList<>();
    while (file.next()) {
      numbers.add(file.rowNumber());
      lines.add(
          IntStream.range(0, file.names().size())
              .mapToObj(
                  column ->
                      file.read(column) == NumberReader.Kind.NUMBER
                          ? Numbers.brief(file.value(), 12)
                          : file.text(column))
              .collect(Collectors.joining(",")));
    }
    return new TableAsText(
        String.join("/", lines),
        String.join(" ", file.notes()),
        numbers,
        file.rows().labelColumn());
  }

  static InputStream stream(String slashedLines) {
    return new ByteArrayInputStream(
        slashedLines.replace('/', '\n').replace('→', '\t').getBytes(UTF_8));
  }
}
