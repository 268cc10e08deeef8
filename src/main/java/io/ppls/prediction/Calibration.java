package io.ppls.prediction;

import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.Jackknife;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Optional;

/**
 * A model with all that is needed to use it on new rows.
 *
 * @param intervals empty if the model has no held-out errors
 * @param correction empty for a model as it was fitted
 */
public record Calibration(
    Variables variables,
    Model model,
    Domains domains,
    Optional<Conformal> intervals,
    Optional<Jackknife> jackknife,
    Optional<Correction> correction) {

  /**
   * For each response, the line that takes the first fit's predictions to the corrected ones.
   *
   * @param rows how many the last correction was fitted to
   * @param fittedTo the rows behind this correction and any earlier ones, or a sample of them
   */
  public record Correction(double[] intercepts, double[] slopes, int rows, KnownRows fittedTo) {

    private Correction after(Correction earlier) {
      return new Correction(
          Vectors.of(slopes.length, r -> intercepts[r] + slopes[r] * earlier.intercepts[r]),
          Vectors.of(slopes.length, r -> slopes[r] * earlier.slopes[r]),
          rows,
          earlier.fittedTo.moved(intercepts, slopes).plus(fittedTo));
    }
  }

  /** Returns the calibration whose predictions are moved along those lines. */
  public Calibration corrected(Correction lines, Domains newDomains, Conformal newIntervals) {
    return new Calibration(
        variables,
        model.rescaled(lines.slopes, lines.intercepts),
        newDomains,
        Optional.of(newIntervals),
        jackknife.map(old -> old.rescaled(lines.slopes)),
        Optional.of(correction.map(lines::after).orElse(lines)));
  }

  /** The steps of the first regression in the model that has any, and takes all predictors. */
  public Optional<LearnedPreprocessing> preprocessing() {
    return model.regressions().stream()
        .map(Regression::features)
        .filter(Pipeline::usesAllInputs)
        .map(Pipeline::preprocessing)
        .filter(found -> !found.steps().isEmpty())
        .findFirst();
  }
}
