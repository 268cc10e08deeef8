package io.ppls.result;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

  /** The worst first; none if the result has no diagnostics. */
  public static List<Outlier> among(FitResult result) {
    Diagnostics rows = result.getDiagnostics();
    if (rows == null) {
      return List.of();
    }
    Model model = requireNonNull(result.getModel());
    double[][] errors =
        Matrices.minus(
            Doubles.arrays(rows.getHeldOut().isEmpty() ? rows.getFitted() : rows.getHeldOut()),
            Doubles.arrays(rows.getObserved()));
    double[] typical =
        Vectors.of(
            errors.length,
            r ->
                Math.max(
                        Vectors.norm(errors[r]),
                        1e-9 * Vectors.norm(Doubles.array(rows.getObserved().get(r))))
                    / Math.sqrt(errors[r].length));
    List<Outlier> found = new ArrayList<>();
    for (int i = 0; i < rows.getRows().size(); i++) {
      List<String> reasons = new ArrayList<>();
      double novelty = novelty(rows, model.getProjection(), i);
      double excess = novelty / NOVELTY;
      for (int r = 0; r < errors.length; r++) {
        double times = Math.abs(errors[r][i]) / typical[r];
        if (times > ERRORS) {
          reasons.add(
              model.getResponses().get(r)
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
        found.add(
            new Outlier(
                rows.getRows().get(i),
                rows.getRowLabels().isEmpty() ? "" : rows.getRowLabels().get(i),
                reasons,
                excess));
      }
    }
    return found.stream().sorted(Comparator.comparingDouble(outlier -> -outlier.excess)).toList();
  }

  /** Format 1 has only the places of the training rows. */
  private static double novelty(Diagnostics rows, @Nullable Projection projection, int i) {
    if (rows.getNovelty() != null) {
      return rows.getNovelty().get(i);
    }
    if (projection == null) {
      return 0;
    }
    return Math.max(
        projection.getT2Limit() == null ? 0 : rows.getT2().get(i) / projection.getT2Limit(),
        projection.getQLimit() == null ? 0 : rows.getQ().get(i) / projection.getQLimit());
  }
}
