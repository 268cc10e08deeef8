package io.ppls.diagnostics;

import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import java.util.Map;
import java.util.TreeMap;

/**
 * One response's errors on rows that the model did not see, which give its conformal scores.
 *
 * @param weights how much each row counts, if the user's weights are counts
 * @param rowsEach how many of the table's rows each stands for; equal unless they are a sample
 * @param groups empty if the rows have none
 */
public record HeldOutErrors(
    double[] errors,
    double[] predicted,
    double[] novelty,
    Weights weights,
    Weights rowsEach,
    int[] groups) {
  /** Among the errors of a group, none counts as more than this many median errors. */
  private static final double LARGEST_ERROR = 3;

  /** For rows that have no groups, and that are not a sample. */
  public HeldOutErrors(double[] errors, double[] predicted, double[] novelty, Weights weights) {
    this(errors, predicted, novelty, weights, Weights.equal(errors.length), new int[0]);
  }

  /** They follow the predicted level if the errors clearly do. */
  public Conformal.Scores scores() {
    return scores(LevelSpread.of(sizes(), predicted, independentRows()));
  }

  public Conformal.Scores scores(LevelSpread spread) {
    double[] sizes = sizes();
    double independent = independentRows();
    double[] plain = ranked(sizes, independent);
    return new Conformal.Scores(
        plain,
        spread,
        spread.isFlat()
            ? plain
            : ranked(
                Vectors.of(sizes.length, i -> sizes[i] / spread.at(predicted[i])), independent),
        independent);
  }

  private double[] sizes() {
    return Vectors.of(errors.length, i -> Math.abs(errors[i]) / Conformal.spread(novelty[i]));
  }

  /**
   * The rows over their design effect (Kish 1965): all of them if errors within a group are
   * unrelated, and one for each group if they are the same.
   */
  private double independentRows() {
    if (groups.length == 0) {
      return errors.length;
    }
    double[] sizes = sizes();
    double largest = LARGEST_ERROR * Vectors.median(sizes.clone());
    double[] capped =
        Vectors.of(sizes.length, i -> Math.copySign(Math.min(sizes[i], largest), errors[i]));
    Map<Integer, Double> sums = new TreeMap<>();
    for (int i = 0; i < capped.length; i++) {
      sums.merge(groups[i], capped[i], Double::sum);
    }
    double effect =
        sums.values().stream().mapToDouble(sum -> sum * sum).sum() / Vectors.dot(capped, capped);
    return effect > 1 ? Math.max(sums.size(), errors.length / effect) : errors.length;
  }

  /**
   * Weights may be counts or inverse variances, and a new row has none. So each score is the larger
   * of the quantiles with and without them. A level takes the share (n + 1) / n times its own, and
   * the ranks are stretched so that n stands for the independent rows.
   */
  private double[] ranked(double[] values, double independent) {
    int count = values.length;
    double[] byWeight = Quantiles.evenlySpaced(values, weights);
    double[] byRow = Quantiles.evenlySpaced(values, rowsEach);
    // The total is in units of the row that stands for most, since a new row may be like that one.
    double stretch = (1 + 1 / Math.min(independent, rowsEach.total())) / (1 + 1.0 / count);
    return Vectors.of(
        count,
        k -> {
          int rank = (int) Math.min(count, Math.round((k + 1) * stretch));
          return Math.max(byWeight[rank - 1], byRow[rank - 1]);
        });
  }
}
