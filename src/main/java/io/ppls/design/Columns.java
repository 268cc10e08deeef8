package io.ppls.design;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Rounding;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;

/** Looks at one design column at a time. */
final class Columns {
  private Columns() {}

  /** Returns an indicator's value by row. The position counts through all categories' levels. */
  static IntToDoubleFunction indicator(Dataset data, int position) {
    int level = position;
    int category = 0;
    while (level >= data.categories().get(category).levels().size()) {
      level -= data.categories().get(category++).levels().size();
    }
    int[] codes = data.categories().get(category).codes();
    int code = level;
    return row -> codes[row] == code ? 1 : 0;
  }

  static OptionalDouble constantIn(IntToDoubleFunction values, Fold fold) {
    double first = Double.NaN;
    for (int row = 0; row < fold.assignment().length; row++) {
      if (!fold.holdsOut(row)) {
        first = Double.isNaN(first) ? values.applyAsDouble(row) : first;
        if (Rounding.separates(first, values.applyAsDouble(row))) {
          return OptionalDouble.empty();
        }
      }
    }
    return OptionalDouble.of(first);
  }
}
