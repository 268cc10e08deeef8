package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.table.cells.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An entry of ##CONCENTRATIONS in JCAMP-DX.
 *
 * @param value a cell, with a decimal point if it is a number; empty if it is missing
 */
record Concentration(String name, String value, String unit) {
  /** A name may hold commas if it is in angle brackets or quotes, or has digits around them. */
  private static final Pattern ENTRY =
      Pattern.compile(
          "(?<name><[^>]*+>|\"[^\"]*+\"|(?:\\d,\\d-|[^,;])++)\\s*+[,;]\\s*+"
              + "(?<value>[<\"]?[-+]?\\d++(?:\\.\\d{3})*,\\d++(?:[eE][-+]?\\d++)?[>\"]?(?=\\s*+(?:[,;]|$))|[^,;]*+)"
              + "\\s*+(?:[,;]\\s*+(?<unit>.*+))?");

  private static final Pattern WITH_UNIT =
      Pattern.compile("([-+]?[\\d.]++)\\s*+(%|[a-zµ]++/\\w++|ppm)");
  private static final int LONGEST_ENTRY = 500;

  /** Reads the entries of one line, with or without their parentheses. */
  static List<Concentration> read(JcampBlock.Text line, List<String> notes) {
    List<Concentration> found = new ArrayList<>();
    for (String entry : entries(line.text())) {
      if (entry.replaceAll("[\\s,]", "").matches("(?i)(NCU?)?")) {
        continue;
      }
      Matcher parts = ENTRY.matcher(entry);
      if (entry.length() > LONGEST_ENTRY || !parts.matches()) {
        JcampFile.noteOnce(
            notes,
            "Skipped what is not (name, value, unit) in ##CONCENTRATIONS",
            ", such as " + quote(entry) + ".");
        continue;
      }
      String value = bare(parts.group("value"));
      String unit = bare(Objects.requireNonNullElse(parts.group("unit"), ""));
      if (value.contains(",")) {
        value = value.replace(".", "").replace(',', '.');
        JcampFile.noteOnce(
            notes, "Read a decimal comma in ##CONCENTRATIONS", ", as in " + quote(entry) + ".");
      } else if (!value.contains(".")
          && Cells.isNumber(value)
          && unit.matches("[\\d.]++\\s*+(,.*+)?")
          && !unit.equals("1")) {
        throw new JobException(
            INVALID_DATA,
            "Line %d has the concentration %s, whose value could end at either comma. Write it as (name, 14.65, unit).",
            line.line(),
            quote(entry));
      }
      Matcher joined = WITH_UNIT.matcher(value);
      if (unit.isEmpty() && joined.matches()) {
        value = joined.group(1);
        unit = joined.group(2);
      }
      found.add(new Concentration(bare(parts.group("name")), value.equals("?") ? "" : value, unit));
    }
    return found;
  }

  /** Splits a line at its outermost parentheses, or else before each name in angle brackets. */
  private static List<String> entries(String line) {
    if (!line.startsWith("(")) {
      return List.of(line.split("(?<=>)[\\s;]++(?=<[^<>]{1,80}>\\s?,)", -1));
    }
    List<String> entries = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < line.length(); i++) {
      if (line.charAt(i) == '(' && depth++ == 0) {
        entries.addAll(unbracketed(line.substring(start, i)));
        start = i + 1;
      } else if (line.charAt(i) == ')' && depth > 0 && --depth == 0) {
        entries.add(line.substring(start, i).strip());
        start = i + 1;
      }
    }
    entries.addAll(unbracketed(line.substring(start)));
    return entries;
  }

  private static List<String> unbracketed(String between) {
    String entry = between.replaceFirst("^[\\s,;]++", "").strip();
    return entry.isEmpty() ? List.of() : List.of(entry);
  }

  private static String bare(String field) {
    return field.strip().replaceFirst("^[<\"](.*)[>\"]$", "$1").strip();
  }
}
