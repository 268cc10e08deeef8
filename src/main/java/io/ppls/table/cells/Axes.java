package io.ppls.table.cells;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises the axis of a spectrum in a file, by its title or by its numbers. */
public final class Axes {
  /** Fewer numbers than this could be evenly spaced by chance. */
  public static final int FEWEST_POINTS = 8;

  private static final Pattern TITLE =
      Pattern.compile(
          "(?i)#?\\s?(wave[ _.]?(length|number)s?|wellen(länge|zahl)|raman[ _.]?shift|lambda|λ|wl|wn|nm|cm\\^?-1|1/cm|m/z)([ _.,(\\[/].{0,20})?");

  private static final Pattern VAGUE_TITLE =
      Pattern.compile(
          "(?i)#?\\s?(band|channel|kanal|pixel|point|x|axis|variable|feature|freq(uency)?|shift|ppm|energy)s?([ _.,(\\[/].{0,20})?");

  private Axes() {}

  public static boolean isTitle(String cell) {
    return TITLE.matcher(cell).matches();
  }

  public static boolean isMonotonic(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1])
        || IntStream.range(1, values.length).allMatch(i -> values[i] < values[i - 1]);
  }

  /** An axis is in order. Rounding may halve or double its steps, and it may have a few gaps. */
  public static boolean isAxis(double[] values) {
    return values.length >= FEWEST_POINTS && isMonotonic(values) && hasEvenSteps(values, 2.01);
  }

  /** Tells whether the numbers could name columns. Measurements are less evenly spaced. */
  public static boolean areWavelengths(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (values.length > 1
            && isMonotonic(values)
            && Arrays.stream(values).allMatch(value -> value == Math.rint(value)))
        || isAxis(values)
        || (values.length >= FEWEST_POINTS && isMonotonic(sorted) && hasEvenSteps(sorted, 1.25));
  }

  private static boolean hasEvenSteps(double[] values, double factor) {
    long even =
        IntStream.range(2, values.length)
            .mapToDouble(i -> (values[i] - values[i - 1]) / (values[i - 1] - values[i - 2]))
            .filter(ratio -> ratio <= factor && ratio >= 1 / factor)
            .count();
    return even >= 0.8 * (values.length - 2);
  }

  /** These words title an axis only where the table is known to be transposed. */
  public static boolean mayBeTitle(String cell) {
    return isTitle(cell) || VAGUE_TITLE.matcher(cell).matches();
  }
}
