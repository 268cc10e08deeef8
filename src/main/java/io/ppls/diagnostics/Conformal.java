package io.ppls.diagnostics;

import io.ppls.error.FitWarning;
import io.ppls.error.Numbers;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * Prediction intervals from held-out errors, each relative to a spread that grows with its row's
 * novelty (Papadopoulos, Gammerman and Vovk 2008), and that may follow the predicted level.
 *
 * @param responses all have the same number of scores
 */
public record Conformal(List<Scores> responses, Widening widening) {
  /** What stands for a row's novelty. Only models in format 1 use anything but novelty itself. */
  public enum Widening {
    NOVELTY,
    T2,
    NONE
  }

  /**
   * One response's scores, as [rank - 1] in ascending order.
   *
   * @param plain for intervals that ignore the predicted level, as those of format 2 do
   * @param byLevel for intervals that follow the spread; the plain ones if that is flat
   * @param independentRows what the rows are worth; fewer than they are if groups err together
   */
  public record Scores(
      double[] plain, LevelSpread spread, double[] byLevel, double independentRows) {
    public Scores(double[] plain, double independentRows) {
      this(plain, LevelSpread.FLAT, plain, independentRows);
    }

    /** Keeps {@code count} of them, and rounds each rank up so that no interval shrinks. */
    public Scores thinned(int count) {
      Ranges ranges = new Ranges(plain.length, count);
      return new Scores(
          Vectors.of(count, i -> plain[ranges.end(i) - 1]),
          spread,
          Vectors.of(count, i -> byLevel[ranges.end(i) - 1]),
          Math.min(count, independentRows));
    }
  }

  /** The number of scores of each response. */
  public int rows() {
    return responses.get(0).plain.length;
  }

  /** Whether there are enough scores for an interval at this level. */
  public boolean reaches(double level) {
    return rank(level) <= rows();
  }

  public boolean followsLevel() {
    return responses.stream().anyMatch(scores -> !scores.spread.isFlat());
  }

  public Conformal ignoringLevel() {
    return new Conformal(
        responses.stream().map(own -> new Scores(own.plain, own.independentRows)).toList(),
        widening);
  }

  /** Gives one half-width per response, for a level that it reaches. */
  public double[] halfWidths(double level, double novelty, double[] predicted) {
    return Vectors.of(
        responses.size(),
        r ->
            responses.get(r).byLevel[rank(level) - 1]
                * responses.get(r).spread.at(predicted[r])
                * spread(novelty));
  }

  /** Warns if there are rows enough for the level, but too few groups. */
  public Optional<FitWarning> fewGroups(double level) {
    double fewest = responses.stream().mapToDouble(Scores::independentRows).min().orElseThrow();
    return FitWarning.when(
        reaches(level) && (fewest + 1) * level > fewest + 1e-9,
        "FEW_GROUPS",
        "There are too few groups for intervals at the level %s: the rows of a group err together, so the %d held-out rows are worth only %s. Ask for %s at most, or fit the model to more groups.",
        Numbers.brief(level),
        rows(),
        Numbers.brief(fewest, 3),
        Numbers.brief(Math.floor(1e3 * fewest / (fewest + 1)) / 1e3));
  }

  private int rank(double level) {
    return (int) Math.max(1, Math.ceil((rows() + 1) * level - 1e-9));
  }

  /**
   * Far from the training rows, the spread grows in proportion to the distance, as a linear model's
   * error does. A row whose novelty is unknown gets the narrowest.
   */
  static double spread(double novelty) {
    return Double.isNaN(novelty) ? 1 : Math.sqrt(1 + novelty);
  }
}
