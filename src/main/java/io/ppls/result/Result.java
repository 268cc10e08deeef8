package io.ppls.result;

import io.ppls.error.FitWarning;
import io.ppls.learner.Choice;
import io.ppls.prediction.Calibration;
import io.ppls.selection.Assessment;
import java.util.List;
import java.util.Optional;

/**
 * All that is known about a fitted model. Testing, correcting, exporting and reporting work on
 * this.
 *
 * @param assessment empty if no rows were held out
 * @param training empty if the figures were left out to fit a message
 */
public record Result(
    Origin origin,
    Calibration calibration,
    Choice choice,
    Optional<Assessment> assessment,
    Optional<TrainingFigures> training,
    Suspects suspects,
    Optional<TestOutcome> test,
    List<FitWarning> warnings) {

  public List<String> responses() {
    return calibration.variables().responses();
  }

  public Optional<TrainingRows> trainingRows() {
    return training.map(TrainingFigures::rows);
  }

  /**
   * The held-out error that new rows with right values should have, or NaN without an assessment.
   * Rows that were set aside do not count in it.
   */
  public double expectedRmse(int response) {
    return assessment
        .map(
            found ->
                (suspects.setAside().isEmpty() ? found.rmse() : suspects.rmseWithout())[response])
        .orElse(Double.NaN);
  }

  /** Returns the result of the same fit after a test or a correction. */
  public Result with(
      Calibration other, Optional<TestOutcome> otherTest, List<FitWarning> otherWarnings) {
    return new Result(
        origin, other, choice, assessment, training, suspects, otherTest, otherWarnings);
  }
}
