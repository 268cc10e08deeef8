package io.ppls.table;

import static java.util.Objects.requireNonNullElse;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Reads a column of numbers or dates, so as to put rows in its order. */
public final class Chronology {
  /** Each is one way to read a whole column. */
  private static final List<String> DATES =
      List.of(
          "uuuu-M[-d]",
          "uuuu/M/d",
          "uuuu.M.d",
          "d.M.Y",
          "d/M/Y",
          "M/d/Y",
          "d-M-Y",
          "M-d-Y",
          "d-MMM-Y",
          "d MMM Y",
          "d MMMM Y",
          "MMM d, Y",
          "MMMM d, Y");

  private Chronology() {}

  /**
   * Gives a number for each text that rises with it. Throws a JobException if the texts are not all
   * numbers or all dates of one form, or if day and month could be swapped and that matters.
   */
  public static double[] keys(String column, List<String> texts) {
    List<ToDoubleFunction<String>> readers = new ArrayList<>(List.of(Chronology::number));
    for (String date : DATES) {
      DateTimeFormatter format = format(date);
      readers.add(text -> seconds(text, format));
    }
    List<double[]> readings =
        readers.stream()
            .map(reader -> texts.stream().mapToDouble(reader).takeWhile(Double::isFinite).toArray())
            .toList();
    double[] best = Collections.max(readings, Comparator.comparingInt(keys -> keys.length));
    if (best.length < texts.size()) {
      throw new JobException(
          ErrorCode.INVALID_DATA,
          "Column %s holds %s, so it cannot order the rows. Use numbers, or dates of one form such as 2025-03-31 or 2025-03-31 14:05.",
          Names.quote(column),
          Names.quote(texts.get(best.length)));
    }
    List<Integer> order = ascending(best);
    if (readings.stream()
        .anyMatch(keys -> keys.length == best.length && !ascending(keys).equals(order))) {
      throw new JobException(
          ErrorCode.INVALID_DATA,
          "The dates in column %s, such as %s, could have the day or the month first, and that changes their order. Write them as 2025-03-31.",
          Names.quote(column),
          Names.quote(texts.get(0)));
    }
    return best;
  }

  private static List<Integer> ascending(double[] keys) {
    return IntStream.range(0, keys.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> keys[i]))
        .toList();
  }

  private static double number(String text) {
    return text.matches("[-+]?\\d+(\\.\\d*)?([eE][-+]?\\d+)?")
        ? Double.parseDouble(text)
        : Double.NaN;
  }

  /** A last Y stands for a year of four digits, or of two between 1970 and 2069. */
  private static DateTimeFormatter format(String date) {
    DateTimeFormatterBuilder format =
        new DateTimeFormatterBuilder().parseCaseInsensitive().appendPattern(date.replace("Y", ""));
    if (date.endsWith("Y")) {
      format.appendValueReduced(ChronoField.YEAR, 2, 4, 1970);
    }
    return format
        .appendPattern("[['T'][','][' '][h:mm[:ss][' ']a][H:mm[:ss]]")
        .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
        .appendPattern("[' '][XXX][X]]")
        .parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
        .toFormatter(Locale.US)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  private static double seconds(String text, DateTimeFormatter format) {
    try {
      TemporalAccessor parsed = format.parse(text);
      LocalTime time =
          requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);
      ZoneOffset offset =
          requireNonNullElse(parsed.query(TemporalQueries.offset()), ZoneOffset.UTC);
      return LocalDate.from(parsed).toEpochSecond(time, offset)
          + time.get(ChronoField.NANO_OF_SECOND) / 1e9;
    } catch (DateTimeException otherForm) {
      return Double.NaN;
    }
  }
}
