package io.ppls.data;

import static io.ppls.error.ErrorCode.INFINITE_VALUE;
import static io.ppls.error.ErrorCode.MISSING_VALUE;
import static io.ppls.error.ErrorCode.NUMERICAL_RANGE;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;

/** Refuses values that no fit can use, naming the first of them. */
public final class DataCheck {
  /** The solvers form sixth powers of the data, which must stay within a double. */
  private static final double LARGEST = 1e40;

  private static final double SMALLEST_SPREAD = 1e-40;

  private DataCheck() {}

  /**
   * Looks at single values only if the summary shows that one is bad.
   *
   * @param checksEachSpread true if the fit rescales each predictor, so that a tiny spread in any
   *     one of them is a fault
   */
  public static void require(
      Dataset data, ColumnSummary summary, boolean fillsGaps, boolean checksEachSpread) {
    boolean usable =
        Stream.concat(
                Stream.of(summary.minimums(), summary.maximums()),
                Stream.of(data.responses().values()))
            .flatMapToDouble(Arrays::stream)
            .allMatch(DataCheck::isUsable);
    if (!usable) {
      refuseFirstBadValue(data, fillsGaps);
    }
    requireSpread(data, summary, checksEachSpread);
  }

  private static void refuseFirstBadValue(Dataset data, boolean fillsGaps) {
    List<String> predictors = data.predictors().names();
    List<String> responses = data.responses().names();
    for (int row = 0; row < data.rowCount(); row++) {
      int number = data.rowNumbers()[row];
      for (int j = 0; j < predictors.size(); j++) {
        double value = data.predictors().get(row, j);
        if (!isUsable(value) && !(fillsGaps && Double.isNaN(value))) {
          throw refusal(value, number, predictors.get(j), "DROP_ROWS or MEAN");
        }
      }
      for (int r = 0; r < responses.size(); r++) {
        double value = data.responses().values()[r][row];
        if (!isUsable(value)) {
          throw refusal(value, number, responses.get(r), "DROP_ROWS");
        }
      }
    }
  }

  private static JobException refusal(double value, int row, String column, String policies) {
    String place = "Row " + row + ", column " + quote(column);
    if (Double.isNaN(value)) {
      return new JobException(
          MISSING_VALUE,
          "%s has no value (NaN). Fill it in, or set missing to %s.",
          place,
          policies);
    }
    if (Double.isInfinite(value)) {
      return new JobException(
          INFINITE_VALUE, "%s is infinite. Correct it, or remove the row.", place);
    }
    return new JobException(
        NUMERICAL_RANGE,
        "%s is %s, beyond the limit of 1e40. Correct it, or change units.",
        place,
        value);
  }

  private static void requireSpread(Dataset data, ColumnSummary summary, boolean checksEachSpread) {
    double[] spreads = summary.maximums().clone();
    Vectors.subtract(summary.minimums(), spreads);
    if (checksEachSpread || Arrays.stream(spreads).allMatch(spread -> spread < SMALLEST_SPREAD)) {
      for (int j = 0; j < spreads.length; j++) {
        requireSpread(spreads[j], data.predictors().names().get(j));
      }
    }
    for (int r = 0; r < data.responses().count(); r++) {
      DoubleSummaryStatistics range =
          Arrays.stream(data.responses().values()[r]).summaryStatistics();
      requireSpread(range.getMax() - range.getMin(), data.responses().names().get(r));
    }
  }

  private static void requireSpread(double spread, String column) {
    if (spread > 0 && spread < SMALLEST_SPREAD) {
      throw new JobException(
          NUMERICAL_RANGE,
          "Column %s varies by only %s, below the limit of 1e-40. Change its units, or exclude it.",
          quote(column),
          spread);
    }
  }

  private static boolean isUsable(double value) {
    return Math.abs(value) <= LARGEST;
  }
}
