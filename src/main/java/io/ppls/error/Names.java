package io.ppls.error;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Puts users' names into messages. */
public final class Names {
  private static final int LONGEST = 80;
  public static final int LISTED = 8;
  private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

  private Names() {}

  /** Quotes text, after shortening it and replacing its control characters. */
  public static String quote(String text) {
    return "'" + plain(shorten(text)) + "'";
  }

  /** Replaces the control characters that could forge a log line or steer a terminal. */
  public static String plain(String text) {
    return CONTROLS.matcher(text).replaceAll("?");
  }

  /** Quotes text, where necessary, so that a shell takes it as one word. */
  public static String forShell(String word) {
    return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Lists the first few names in quotes, and counts the others. */
  public static String some(List<String> names) {
    return firstOf(names.stream().map(Names::quote).toList(), LISTED, ", ");
  }

  /** Lists the first items and counts the others, as in "a, b and 3 more". */
  public static String firstOf(List<String> items, int most, String separator) {
    return andMore(items.subList(0, Math.min(most, items.size())), items.size(), separator);
  }

  /** Like {@link #firstOf}, where only the first of {@code count} items are given. */
  public static String andMore(List<String> first, long count, String separator) {
    return String.join(separator, first)
        + (count > first.size() ? " and " + (count - first.size()) + " more" : "");
  }

  /** Returns " Did you mean 'x'?" if a known name is close to the given one, else nothing. */
  public static String suggestion(String given, Collection<String> known) {
    return nearest(given, known)
        .filter(name -> distance(given, name) <= Math.max(2, given.length() / 3))
        .map(name -> " Did you mean " + quote(name) + "?")
        .orElse("");
  }

  /** Finds the known name that is the fewest edits away, however many that is. */
  public static Optional<String> nearest(String given, Collection<String> known) {
    String nearest = null;
    int least = Integer.MAX_VALUE;
    for (String name : known) {
      int distance = distance(given, name);
      if (distance < least) {
        least = distance;
        nearest = name;
      }
    }
    return Optional.ofNullable(nearest);
  }

  /** Cuts text to a length that suits a message or a label. */
  public static String shorten(String text) {
    if (text.length() <= LONGEST) {
      return text;
    }
    boolean splitsPair = Character.isHighSurrogate(text.charAt(LONGEST - 1));
    return text.substring(0, splitsPair ? LONGEST - 1 : LONGEST) + "...";
  }

  /** Returns the Levenshtein distance, ignoring case. */
  private static int distance(String first, String second) {
    String a = shorten(first).toLowerCase(Locale.ROOT);
    String b = shorten(second).toLowerCase(Locale.ROOT);
    int[] costs = new int[b.length() + 1];
    for (int j = 0; j < costs.length; j++) {
      costs[j] = j;
    }
    for (int i = 0; i < a.length(); i++) {
      int diagonal = costs[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replace = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = costs[j + 1];
        costs[j + 1] = Math.min(replace, 1 + Math.min(costs[j], diagonal));
      }
    }
    return costs[b.length()];
  }
}
