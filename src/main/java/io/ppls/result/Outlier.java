package io.ppls.result;

import static io.ppls.error.Numbers.brief;

import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.Domains;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A training row that deserves a look.
 *
 * @param row its number in the file
 * @param label may be empty
 * @param excess how many times its threshold the worst reason is
 */
public record Outlier(int row, String label, List<String> reasons, double excess) {
  private static final double ERRORS = 3;

  /** One ordinary row in twenty is above the limit, but few are at twice that. */
  private static final double NOVELTY = 2;

  /** Lists the worst first. There are none if the result has no figures of its training rows. */
  public static List<Outlier> among(Result result) {
    if (result.training().isEmpty()) {
      return List.of();
    }
    TrainingRows rows = result.training().get().rows();
    double[][] errors = Matrices.minus(rows.predicted(), rows.observed());
    double[] typical =
        Vectors.of(
            errors.length,
            r ->
                Math.max(Vectors.norm(errors[r]), 1e-9 * Vectors.norm(rows.observed()[r]))
                    / Math.sqrt(rows.count()));
    List<Outlier> found = new ArrayList<>();
    for (int i = 0; i < rows.count(); i++) {
      List<String> reasons = new ArrayList<>();
      double novelty = novelty(result.training().get(), result.calibration().domains(), i);
      double excess = novelty / NOVELTY;
      for (int r = 0; r < errors.length; r++) {
        double times = Math.abs(errors[r][i]) / typical[r];
        if (times > ERRORS) {
          reasons.add(
              result.responses().get(r)
                  + " is predicted too "
                  + (errors[r][i] > 0 ? "high" : "low")
                  + " by "
                  + brief(times, 2)
                  + " typical errors");
          excess = Math.max(excess, times / ERRORS);
        }
      }
      if (novelty > NOVELTY) {
        reasons.add(
            "its predictors are unlike the others, at " + brief(novelty, 2) + " times the limit");
      }
      if (!reasons.isEmpty()) {
        found.add(new Outlier(rows.numbers()[i], rows.label(i), reasons, excess));
      }
    }
    return found.stream().sorted(Comparator.comparingDouble(outlier -> -outlier.excess)).toList();
  }

  /** Format 1 has no novelty, so the larger of T2 and Q over its limit stands in. */
  private static double novelty(TrainingFigures training, Domains domains, int row) {
    if (training.rows().novelty().length > 0) {
      return training.rows().novelty()[row];
    }
    ComponentFigures components = training.components();
    return domains
        .own()
        .map(
            own ->
                Math.max(
                    components.t2()[row] / own.t2Limit(),
                    components.q().length == 0 ? 0 : components.q()[row] / own.qLimit()))
        .orElse(0.0);
  }
}
