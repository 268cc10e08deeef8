package io.ppls.data;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises columns of numbers that only name the rows. */
public final class Identifiers {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i:(.*[^a-z])?(id|no|nr|num|number|index|idx|serial|code)[^a-z]*|(sample|specimen|spectrum|scan|obs|observation|row|record|probe|unnamed)s?[^a-z]*(id|no|nr|num|number|name|code)?[^a-z]*|#)|.*[a-z](ID|Id|No|Nr)");

  private Identifiers() {}

  public static boolean isName(String name) {
    return name.length() <= 80 && NAME.matcher(name.strip()).matches();
  }

  /**
   * True for whole numbers under a name like ID, and for a first column that counts the rows. Under
   * such a name the numbers may repeat, as for replicate scans, but must take many values.
   */
  public static boolean isColumn(String name, boolean first, double[] values) {
    if (values.length == 0 || !Arrays.stream(values).allMatch(value -> value == Math.rint(value))) {
      return false;
    }
    if (isName(name)) {
      return 10 * Arrays.stream(values).distinct().count() > values.length;
    }
    return first
        && values.length >= Series.SHORTEST
        && IntStream.range(1, values.length).allMatch(i -> values[i] == values[i - 1] + 1);
  }

  /**
   * True for whole numbers that all differ, or that are too large for codes of classes and take
   * many values.
   */
  public static boolean areSampleNumbers(double[] values) {
    long distinct = Arrays.stream(values).distinct().count();
    return values.length > 0
        && Arrays.stream(values).allMatch(value -> value >= 0 && value == Math.rint(value))
        && (distinct == values.length
            || (Arrays.stream(values).allMatch(value -> value >= 100)
                && 10 * distinct > values.length));
  }
}
