package io.ppls.table.join;

import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds the rows of a reference by their label. An exact match wins over a loose one. */
final class LabelIndex {
  private static final Pattern EXTENSION =
      Pattern.compile(
          "(?<=.)\\.(txt|csv|tsv|dat|asc|prn|dpt|xy|j?dx|jcm|jcamp|spc|spa|sp|asd|0)(\\.gz)?$");
  private static final Pattern ZERO_DECIMALS = Pattern.compile("^(\\d{1,30})[.,]0+$");
  private static final Pattern LEADING_ZEROS = Pattern.compile("(?<![\\d.,])0+(?=\\d)");

  private final Map<String, List<Integer>> exact = new HashMap<>();
  private final Map<String, List<Integer>> loose = new HashMap<>();

  LabelIndex(List<Line> rows, int column, ReadLimits limits) {
    for (int row = 0; row < rows.size(); row++) {
      String label = rows.get(row).cell(column);
      limits.reserve(320 + 4L * label.length());
      if (!label.isEmpty()) {
        exact.computeIfAbsent(label, unused -> new ArrayList<>(1)).add(row);
        loose.computeIfAbsent(key(label), unused -> new ArrayList<>(1)).add(row);
      }
    }
  }

  /** Ignores case, and gives one key to 007, 7.0 and 7.txt, and one to A7 and A07. */
  static String key(String label) {
    String key = EXTENSION.matcher(label.toLowerCase(Locale.ROOT)).replaceFirst("");
    return LEADING_ZEROS.matcher(ZERO_DECIMALS.matcher(key).replaceFirst("$1")).replaceAll("");
  }

  List<Integer> find(String label) {
    List<Integer> same = exact.get(label);
    return same != null ? same : loose.getOrDefault(key(label), List.of());
  }
}
