package io.ppls.evaluation;

import io.ppls.error.FitWarning;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.KnownRows;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** How many test rows a model has learned from, in its fit and in its corrections. */
record SeenRows(long inFit, long inCorrection, int rows) {
  static SeenRows of(TestSet set) {
    Optional<Calibration.Correction> correction = set.result().calibration().correction();
    KnownRows training =
        set.result()
            .trainingRows()
            .map(known -> new KnownRows(known.observed(), known.fitted()))
            .map(
                known ->
                    correction
                        .map(line -> known.moved(line.intercepts(), line.slopes()))
                        .orElse(known))
            .orElse(KnownRows.NONE);
    int[] tested = set.classes().isPresent() ? new int[] {0} : set.tested();
    return tested.length == 0
        ? new SeenRows(0, 0, set.rows().size())
        : new SeenRows(
            among(training, set, tested[0]),
            correction.map(line -> inCorrection(line, set, tested[0])).orElse(0L),
            set.rows().size());
  }

  /**
   * A correction may hold none of its rows or only a sample, but it leaves them exactly no bias.
   */
  private static long inCorrection(Calibration.Correction line, TestSet set, int response) {
    List<TestSet.Row> rows = set.usable(response);
    boolean areAll =
        rows.size() == line.rows()
            && Math.abs(TestSet.errors(rows, response).bias()) < TestSet.rounding(rows, response);
    return areAll ? rows.size() : among(line.fittedTo(), set, response);
  }

  private static long among(KnownRows known, TestSet set, int response) {
    BiPredicate<Double, Double> isKnown = known.matcher(response);
    return set.usable(response).stream()
        .filter(row -> isKnown.test(row.sample().observed()[response], row.predicted()[response]))
        .count();
  }

  boolean areMost() {
    return 2 * Math.max(inFit, inCorrection) > rows;
  }

  List<FitWarning> warnings() {
    return Stream.of(
            FitWarning.when(
                inFit > 0,
                "TEST_ROWS_SEEN",
                "%d of the %d test rows look like training rows, so the figures flatter the model. Test it on other samples.",
                inFit,
                rows),
            FitWarning.when(
                inCorrection > 0,
                "TEST_ROWS_SEEN",
                "%d of the %d test rows look like the rows that corrected the model, so the figures flatter it, most of all its bias and slope. Test it on other samples.",
                inCorrection,
                rows))
        .flatMap(Optional::stream)
        .toList();
  }
}
