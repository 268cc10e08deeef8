package io.ppls.selection;

import io.ppls.data.Replicates;
import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;

/** A 95% confidence interval for a root mean squared error. */
public record RmseInterval(double lower, double upper) {
  private static final double TAIL = 0.025;

  /** Takes one error per row. It is empty if they are all of one group. */
  public static Optional<RmseInterval> of(double[] errors, Replicates replicates) {
    double rmse =
        Math.sqrt(replicates.weights().sumOfSquares(errors) / replicates.weights().total());
    return around(rmse, errors, replicates, replicates.effectiveSize());
  }

  /**
   * For errors that are independent between groups, as those of test rows are.
   *
   * @param errors show how heavy the tails are; they may be a sample of those behind the figure
   * @param effectiveSize of all the errors behind the figure
   */
  public static Optional<RmseInterval> around(
      double rmse, double[] errors, Replicates replicates, double effectiveSize) {
    return ofFreedom(rmse, freedom(errors, replicates, effectiveSize));
  }

  /**
   * For cross-validation. Each row also trains the other rows' models, which about doubles the
   * variance of their mean square (Nadeau and Bengio 2003). With two degrees of freedom the upper
   * limit is six times the error already, so they are not halved below that.
   */
  static Optional<RmseInterval> aroundValidation(
      double rmse, double[] errors, Replicates replicates, double effectiveSize) {
    double freedom = freedom(errors, replicates, effectiveSize);
    return ofFreedom(rmse, Math.max(freedom / 2, Math.min(freedom, 2)));
  }

  /**
   * The mean square is taken as a scaled chi-squared variable. Normal errors give it one degree of
   * freedom each, and errors with heavier tails give it fewer (Satterthwaite 1946).
   */
  private static double freedom(double[] errors, Replicates replicates, double effectiveSize) {
    double largest = Arrays.stream(errors).map(Math::abs).max().orElse(0);
    double[] squares =
        Vectors.of(errors.length, i -> largest == 0 ? 1 : Math.pow(errors[i] / largest, 2));
    double bySpread =
        2 * Math.pow(replicates.weights().mean(squares) / replicates.standardError(squares), 2);
    return effectiveSize * Math.min(1, bySpread / replicates.effectiveSize());
  }

  private static Optional<RmseInterval> ofFreedom(double rmse, double freedom) {
    if (!(freedom > 0)) {
      return Optional.empty();
    }
    ChiSquaredDistribution law = ChiSquaredDistribution.of(freedom);
    return Optional.of(
            new RmseInterval(
                rmse * Math.sqrt(freedom / law.inverseSurvivalProbability(TAIL)),
                rmse * Math.sqrt(freedom / law.inverseCumulativeProbability(TAIL))))
        .filter(found -> Double.isFinite(found.upper));
  }

  /**
   * The interval for the sum of two independent errors, from the distances between each mean square
   * and its limits (Zou and Donner 2008).
   */
  RmseInterval plus(double rmse, RmseInterval other, double otherRmse) {
    double first = rmse * rmse;
    double second = otherRmse * otherRmse;
    return new RmseInterval(
        Math.sqrt(
            first + second - Math.hypot(first - lower * lower, second - other.lower * other.lower)),
        Math.sqrt(
            first
                + second
                + Math.hypot(upper * upper - first, other.upper * other.upper - second)));
  }

  /** As in "0.21 to 0.34". */
  public String inWords() {
    return Numbers.brief(lower, 3) + " to " + Numbers.brief(upper, 3);
  }
}
