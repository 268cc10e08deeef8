package io.ppls.table;

import io.ppls.data.NumberedName;
import io.ppls.data.Series;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Finds the columns that a name, a range or a pattern stands for. A name wins over the others. */
public record ColumnSelector(ColumnNames columns) {

  public boolean isRangeOrPattern(String selector) {
    return !columns.has(selector) && (selector.contains(":") || selector.contains("*"));
  }

  /** Returns the columns of a range or a pattern, in the table's order. */
  public int[] select(String selector) {
    for (int colon = selector.indexOf(':'); colon >= 0; colon = selector.indexOf(':', colon + 1)) {
      int[] range = range(selector.substring(0, colon), selector.substring(colon + 1));
      if (range.length > 0) {
        return range;
      }
    }
    String[] pieces = selector.toLowerCase(Locale.ROOT).split("\\*", -1);
    return IntStream.range(0, columns.names().size())
        .filter(column -> matches(columns.names().get(column).toLowerCase(Locale.ROOT), pieces))
        .toArray();
  }

  /**
   * The ends of a numeric range need not be columns. A range of wavelengths goes by their numbers,
   * whatever their order in the file.
   */
  private int[] range(String first, String last) {
    OptionalDouble low = NumberedName.plainNumber(first);
    OptionalDouble high = NumberedName.plainNumber(last);
    if (low.isPresent() && high.isPresent() && !columns.series().isEmpty()) {
      List<Series> axes = columns.axes();
      return (axes.isEmpty() ? columns.series() : axes)
          .stream()
              .flatMapToInt(series -> between(series, low.getAsDouble(), high.getAsDouble()))
              .sorted()
              .toArray();
    }
    OptionalInt from = columns.find(first);
    OptionalInt to = columns.find(last);
    if (from.isEmpty() || to.isEmpty()) {
      return new int[0];
    }
    int start = Math.min(from.getAsInt(), to.getAsInt());
    int end = Math.max(from.getAsInt(), to.getAsInt());
    for (Series series : columns.axes()) {
      double[] ends =
          IntStream.range(0, series.size())
              .filter(i -> series.columns()[i] == start || series.columns()[i] == end)
              .mapToDouble(i -> series.positions()[i])
              .toArray();
      if (ends.length == 2) {
        return between(series, ends[0], ends[1]).sorted().toArray();
      }
    }
    return IntStream.rangeClosed(start, end).toArray();
  }

  private static IntStream between(Series series, double one, double other) {
    double[] positions = series.positions();
    return IntStream.range(0, series.size())
        .filter(i -> positions[i] >= Math.min(one, other) && positions[i] <= Math.max(one, other))
        .map(i -> series.columns()[i]);
  }

  /** The pieces lie between a pattern's stars. A regex is avoided, as a job could make it slow. */
  private static boolean matches(String name, String[] pieces) {
    if (name.isEmpty() || pieces.length == 1 || !name.startsWith(pieces[0])) {
      return false;
    }
    int at = pieces[0].length();
    for (int i = 1; i < pieces.length - 1; i++) {
      int found = name.indexOf(pieces[i], at);
      if (found < 0) {
        return false;
      }
      at = found + pieces[i].length();
    }
    String tail = pieces[pieces.length - 1];
    return name.length() - at >= tail.length() && name.endsWith(tail);
  }
}
