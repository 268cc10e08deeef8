package io.ppls.prediction;

import java.util.List;

/**
 * How far a row is from what a model was trained on. A figure that the model cannot give is NaN.
 *
 * @param outsideRange the predictors whose value lies outside their training range
 * @param novelty of its values, whatever its levels
 * @param levelSpan [response]: if the row has a level that no training row had, the most that its
 *     prediction would move with any known level; otherwise empty
 */
public record RowCheck(
    List<String> outsideRange, Distance t2, Distance q, double novelty, double[] levelSpan) {

  /** Above 1 the row is outside the model. No training row comes close to an unseen level. */
  public double overallNovelty() {
    return levelSpan.length > 0 ? Double.POSITIVE_INFINITY : novelty;
  }

  /** One measure, and its 95% limit. */
  public record Distance(double value, double limit) {
    static final Distance UNKNOWN = new Distance(Double.NaN, Double.NaN);

    public boolean isExceeded() {
      return value > limit;
    }

    boolean isWithin(double times) {
      return value < times * limit && Double.isFinite(limit);
    }
  }
}
