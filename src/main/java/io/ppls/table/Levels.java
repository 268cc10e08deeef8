package io.ppls.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;

/** Gives each level of a category one name, whether it came as a number or as text such as 1.0. */
public final class Levels {
  /** Longer numbers are identifiers, which a double would round together. */
  public static final int LONGEST_NUMBER = 15;

  private Levels() {}

  /** A missing value has the empty name. */
  public static String name(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : Double.toString(value);
    }
    // Unlike Double.toString, this gives the shortest digits on every JDK.
    return new BigDecimal(NumberOutput.toString(value, /* useFastWriter= */ true))
        .stripTrailingZeros()
        .toPlainString();
  }

  public static String name(String text) {
    String name = text.strip();
    boolean number = name.length() <= LONGEST_NUMBER && name.matches("[-+]?\\d+(\\.\\d*)?");
    return number ? name(Double.parseDouble(name)) : name;
  }

  /** Returns the sorted levels, and writes each row's index among them (or NaN) into the column. */
  public static List<String> encode(List<String> names, List<double[]> rows, int column) {
    List<String> distinct =
        names.stream().filter(name -> !name.isEmpty()).distinct().sorted().toList();
    for (int row = 0; row < rows.size(); row++) {
      rows.get(row)[column] =
          names.get(row).isEmpty()
              ? Double.NaN
              : Collections.binarySearch(distinct, names.get(row));
    }
    return distinct;
  }
}
