package io.ppls.spec;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** Converts between arrays and the lists in Avro records. */
public final class Doubles {
  private Doubles() {}

  /** A read-only view, so that a large model is not boxed value by value. */
  public static List<Double> list(double[] values) {
    return new View(values);
  }

  public static List<List<Double>> lists(double[][] rows) {
    return Arrays.stream(rows).map(Doubles::list).toList();
  }

  /** May return the array behind the list, which must not be changed. */
  public static double[] array(List<Double> values) {
    return values instanceof View view
        ? view.values
        : values.stream().mapToDouble(Double::doubleValue).toArray();
  }

  public static double[][] arrays(List<List<Double>> rows) {
    return rows.stream().map(Doubles::array).toArray(double[][]::new);
  }

  /** Returns null for NaN and infinity, which is how a record says that a figure is missing. */
  public static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static final class View extends AbstractList<Double> implements RandomAccess {
    private final double[] values;

    View(double[] values) {
      this.values = values;
    }

    @Override
    public Double get(int index) {
      return values[index];
    }

    @Override
    public int size() {
      return values.length;
    }
  }
}
