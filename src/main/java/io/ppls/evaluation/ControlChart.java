package io.ppls.evaluation;

import io.ppls.diagnostics.Cusum;
import io.ppls.diagnostics.OutsideRows;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * One response's errors along a column, or the rows' novelty.
 *
 * @param response empty for novelty
 * @param unit the usual error, of which two and three times are the limits; for novelty, its limit
 */
public record ControlChart(
    Optional<String> response, List<Point> points, double unit, Optional<Cusum.Change> drift) {
  /**
   * One sample, with the mean value of its rows.
   *
   * @param row the number of its first row
   * @param name that row's label, or else its number
   * @param at that row's cell in the column
   */
  public record Point(int row, String name, String at, double value) {
    /** As in "'2025-03-31' (row 61)". */
    public String inWords() {
      return Names.quote(at) + " (row " + row + ")";
    }
  }

  public String subject() {
    return response.map(name -> "errors of " + name).orElse("novelty");
  }

  /** The limit that a single point should not pass, or for novelty only one in twenty. */
  public double limit() {
    return response.isPresent() ? 3 * unit : unit;
  }

  public long beyondLimit() {
    return points.stream().filter(point -> Math.abs(point.value) > limit()).count();
  }

  public Optional<Point> begins() {
    return drift.map(change -> points.get(change.begins()));
  }

  public Optional<Point> signalled() {
    return drift.map(change -> points.get(change.signalled()));
  }

  Optional<FitWarning> warning() {
    return drift.map(
        change -> {
          int first = change.begins();
          return FitWarning.of(
              "DRIFT",
              "A drift in the %s begins at about %s, and is clear by %s. From its start, %s; %s. %s",
              response.map(name -> "errors of " + Names.quote(name)).orElse("novelty"),
              points.get(first).inWords(),
              points.get(change.signalled()).inWords(),
              figures(points.subList(first, points.size())),
              first == 0
                  ? "it may have begun before these rows"
                  : "before it, " + figures(points.subList(0, first)),
              response.isPresent()
                  ? "Look for a change in the instrument, the samples or the reference method."
                  : "Look for a change in the instrument or the samples, and test the model on some of the later ones.");
        });
  }

  private String figures(List<Point> some) {
    double[] values = some.stream().mapToDouble(Point::value).toArray();
    if (response.isEmpty()) {
      return OutsideRows.of(values).outside() + " of " + values.length + " lie outside the model";
    }
    return "the bias is "
        + Numbers.brief(Vectors.mean(values), 2)
        + " and the typical error "
        + Numbers.brief(Vectors.norm(values) / Math.sqrt(values.length), 3);
  }
}
