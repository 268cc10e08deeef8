package io.ppls.data;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;

/**
 * A column's name, read as a number between two pieces of text, as in nm1100 or 1.768e+03cm-1.
 *
 * @param prefix the text before the number; both it and the suffix are in lower case
 */
public record NumberedName(String prefix, double number, String suffix) {
  private static final int MOST_READINGS = 4;
  private static final int LONGEST = 80;

  /** One reading for each of the first few numbers in the name. */
  public static List<NumberedName> readings(String given) {
    String name = given.strip().toLowerCase(Locale.ROOT);
    List<NumberedName> readings = new ArrayList<>(1);
    for (int at = 0;
        at < name.length() && name.length() <= LONGEST && readings.size() < MOST_READINGS;
        at++) {
      if (isDigit(name, at)) {
        int start = at == 1 && name.charAt(0) == '-' ? 0 : at;
        at = numberEnd(name, at);
        // R writes the plus sign of an exponent as a point.
        double number =
            Double.parseDouble(name.substring(start, at).replace(',', '.').replace("e.", "e"));
        if (Double.isFinite(number)) {
          readings.add(new NumberedName(name.substring(0, start), number, name.substring(at)));
        }
      }
    }
    return readings;
  }

  /** Empty unless the name is a number and nothing else. */
  public static OptionalDouble plainNumber(String name) {
    return readings(name).stream()
        .filter(reading -> reading.prefix.isEmpty() && reading.suffix.isEmpty())
        .mapToDouble(NumberedName::number)
        .findAny();
  }

  /** The number to twelve digits, which is as far as two programs' spellings of it agree. */
  public String digits() {
    return new BigDecimal(number).round(new MathContext(12)).stripTrailingZeros().toString();
  }

  /** The name without its number, which all names of one series share. */
  public String pattern() {
    return prefix + '\0' + suffix;
  }

  private static int numberEnd(String name, int from) {
    int end = digitsEnd(name, from);
    if ((name.startsWith(".", end) || name.startsWith(",", end)) && isDigit(name, end + 1)) {
      end = digitsEnd(name, end + 1);
    }
    boolean signed =
        name.startsWith("e+", end) || name.startsWith("e-", end) || name.startsWith("e.", end);
    int exponent = end + (signed ? 2 : 1);
    return name.startsWith("e", end) && isDigit(name, exponent) ? digitsEnd(name, exponent) : end;
  }

  private static int digitsEnd(String name, int from) {
    int end = from;
    while (isDigit(name, end)) {
      end++;
    }
    return end;
  }

  private static boolean isDigit(String name, int at) {
    return at < name.length() && name.charAt(at) >= '0' && name.charAt(at) <= '9';
  }
}
