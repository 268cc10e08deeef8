package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.data.Naming;
import io.ppls.data.NumberedName;
import io.ppls.data.Series;
import io.ppls.error.JobException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds columns by name. An exact match wins; otherwise case, spacing and the format of a number
 * are ignored. If that fails too, a wavelength matches by its number alone.
 */
public final class ColumnNames {
  private static final int LONGEST_NUMBER = 24;

  private final List<String> names;
  private final Map<String, List<Integer>> exact = new HashMap<>();
  private final Map<String, List<Integer>> loose = new HashMap<>();

  private final Map<String, List<Integer>> byWavelength = new HashMap<>();
  private @Nullable List<Series> series;

  public ColumnNames(List<String> names) {
    this.names = names;
    for (int column = 0; column < names.size(); column++) {
      add(exact, names.get(column), column);
    }
  }

  /** Gives one key to " Octane " and "octane", and one to 900, 900,0, 9e2 and R's X900. */
  public static String key(String name) {
    String key = name.strip().toLowerCase(Locale.ROOT);
    if (key.chars().anyMatch(c -> c <= ' ' || c > '~')) {
      key = Normalizer.normalize(key, Normalizer.Form.NFKC).replaceAll("\\s+", " ");
    }
    List<NumberedName> readings = NumberedName.readings(key);
    if (readings.isEmpty()
        || key.chars().filter(Character::isDigit).count() > LONGEST_NUMBER
        || (key.indexOf('.') + key.indexOf(',') == -2 && readings.get(0).number() >= 1e12)) {
      return key;
    }
    NumberedName first = readings.get(0);
    return (first.prefix().equals("x") ? "" : first.prefix()) + first.digits() + first.suffix();
  }

  /** A workbook stores 3921.5713 with seventeen digits, the last of which are noise. */
  public static String withoutExcessDigits(String name) {
    OptionalDouble number =
        name.length() > 16 && name.contains(".")
            ? NumberedName.plainNumber(name)
            : OptionalDouble.empty();
    return number.isPresent() ? Levels.name(number.getAsDouble()) : name;
  }

  public List<String> names() {
    return names;
  }

  public List<Series> series() {
    if (series == null) {
      series = Series.among(names);
    }
    return series;
  }

  /** Returns the series whose numbers could be wavelengths, unlike those of x1 or TT101. */
  public List<Series> axes() {
    return series().stream().filter(each -> Naming.of(each, names).givesPositions()).toList();
  }

  public boolean has(String name) {
    return !matching(name).isEmpty();
  }

  /** Counts the wanted names that match a column. */
  public int countOf(List<String> wanted) {
    return (int) wanted.stream().filter(this::has).count();
  }

  /**
   * Returns the name, or the file's own if that writes the number with another prefix or suffix.
   */
  public String spelling(String name) {
    List<Integer> columns = matching(name);
    Function<String, List<String>> patterns =
        text -> NumberedName.readings(text).stream().map(NumberedName::pattern).toList();
    return columns.size() == 1
            && !patterns.apply(name).equals(patterns.apply(names.get(columns.get(0))))
        ? names.get(columns.get(0))
        : name;
  }

  /** Names a column in a message: by its quoted name, or by its number if it has none. */
  public static String describe(String name, int column) {
    return name.isEmpty() ? "column " + (column + 1) : quote(name);
  }

  /** Appends .2, .3 and so on to the repetitions of a name. */
  public static List<String> numberDuplicates(List<String> names) {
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

  /** Returns the column that a name matches, or the first and the last if it matches several. */
  public List<Integer> matching(String name) {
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
    List<Integer> similar = loose.get(key(name));
    return similar != null ? similar : byWavelength(name);
  }

  /** A number that lies on two axes matches neither, and that of a process tag matches none. */
  private List<Integer> byWavelength(String name) {
    if (byWavelength.isEmpty()) {
      for (Series axis : axes()) {
        for (int i = 0; i < axis.size(); i++) {
          add(
              byWavelength,
              new NumberedName("", axis.positions()[i], "").digits(),
              axis.columns()[i]);
        }
      }
    }
    boolean isSingleName = !name.contains(":") && !name.contains("*");
    return NumberedName.readings(isSingleName ? name : "").stream()
        .filter(reading -> !Naming.isOfProcess(reading.pattern()))
        .map(reading -> byWavelength.getOrDefault(reading.digits(), List.of()))
        .filter(columns -> columns.size() == 1)
        .findFirst()
        .orElse(List.of());
  }

  /** Throws if the name could mean several columns. */
  public OptionalInt find(String name) {
    List<Integer> columns = matching(name);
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
    index.merge(key, List.of(column), (known, added) -> List.of(known.get(0), column));
  }
}
