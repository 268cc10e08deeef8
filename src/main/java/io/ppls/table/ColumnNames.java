package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/**
 * Finds columns by name: exactly if it can, and else whatever the case, spacing or number format.
 */
final class ColumnNames {
  private final List<String> names;
  private final Map<String, List<Integer>> exact = new HashMap<>();
  private final Map<String, List<Integer>> loose = new HashMap<>();

  ColumnNames(List<String> names) {
    this.names = names;
    for (int column = 0; column < names.size(); column++) {
      add(exact, names.get(column), column);
    }
  }

  /** The same for " Octane " and "octane", and for 900 and 900,0. */
  static String key(String name) {
    String key = name.strip().toLowerCase(Locale.ROOT);
    for (int i = 0; i < key.length(); i++) {
      if (key.charAt(i) <= ' ' || key.charAt(i) > '~') {
        return Normalizer.normalize(key, Normalizer.Form.NFKC).replaceAll("\\s+", " ");
      }
    }
    boolean number =
        !key.isEmpty() && Character.isDigit(key.charAt(0)) && key.matches("\\d+[.,]\\d+");
    return number ? key.replace(',', '.').replaceAll("\\.?0*$", "") : key;
  }

  /** Gives the second and later of a repeated name .2, .3 and so on. */
  static List<String> numberDuplicates(List<String> names) {
    Set<String> taken = new HashSet<>(names);
    Map<String, Integer> seen = new HashMap<>();
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      String numbered = name;
      if (seen.merge(name, 1, Integer::sum) > 1 && !name.isEmpty()) {
        numbered = name + "." + seen.get(name);
        while (!taken.add(numbered)) {
          numbered = name + "." + seen.merge(name, 1, Integer::sum);
        }
      }
      distinct.add(numbered);
    }
    return distinct;
  }

  /** All the columns that a name could mean. */
  List<Integer> all(String name) {
    if (name.isBlank()) {
      return List.of();
    }
    List<Integer> same = exact.get(name);
    if (same != null) {
      return same;
    }
    if (loose.isEmpty()) {
      for (int column = 0; column < names.size(); column++) {
        add(loose, key(names.get(column)), column);
      }
    }
    return loose.getOrDefault(key(name), List.of());
  }

  /** Throws if the name could mean several columns. */
  OptionalInt find(String name) {
    List<Integer> columns = all(name);
    if (columns.size() > 1) {
      boolean same = names.get(columns.get(0)).equals(names.get(columns.get(1)));
      throw new JobException(
          INVALID_DATA,
          "Columns %d and %d are both named %s. Rename one, or %s.",
          columns.get(0) + 1,
          columns.get(1) + 1,
          quote(name),
          same ? "use --number-duplicates" : "write the name exactly as the file does");
    }
    return columns.isEmpty() ? OptionalInt.empty() : OptionalInt.of(columns.get(0));
  }

  private static void add(Map<String, List<Integer>> index, String key, int column) {
    if (index.putIfAbsent(key, List.of(column)) != null) {
      List<Integer> columns = new ArrayList<>(requireNonNull(index.get(key)).subList(0, 1));
      columns.add(column);
      index.put(key, columns);
    }
  }
}
