package io.ppls.records;

import static io.ppls.error.ErrorCode.INVALID_MODEL;

import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;

/** Reads the arrays of a stored model, and refuses a model whose parts do not fit together. */
final class Checked {
  private Checked() {}

  static double[][] matrix(List<List<Double>> values, int rows, int columns, String part) {
    require(values.size() == rows, part);
    return Matrices.of(rows, i -> vector(values.get(i), columns, part));
  }

  static double[] vector(List<Double> values, int length, String part) {
    double[] vector = Doubles.array(values);
    require(vector.length == length && Vectors.isFinite(vector), part);
    return vector;
  }

  static int[] wholes(double[] values, String part) {
    require(Arrays.stream(values).allMatch(value -> value == (int) value), part);
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }

  static void require(boolean holds, String part) {
    if (!holds) {
      throw damaged(part);
    }
  }

  static JobException damaged(String part) {
    return new JobException(
        INVALID_MODEL, "The model is damaged, in its %s. Fit it again, or restore the file.", part);
  }
}
