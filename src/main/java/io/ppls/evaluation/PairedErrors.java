package io.ppls.evaluation;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PairedTest;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A model beside an older one, on the rows that both predict. */
public record PairedErrors(List<OfResponse> responses, List<FitWarning> warnings) {
  private static final double SIGNIFICANT = 0.05;

  /**
   * One response's errors.
   *
   * @param p two-sided, and multiplied by the number of responses, since each is a chance to fail
   */
  public record OfResponse(
      String name, int rows, double effectiveSize, double rmsep, double oldRmsep, double p) {
    public boolean isWorse() {
      return p < SIGNIFICANT && rmsep > oldRmsep;
    }

    public boolean isBetter() {
      return p < SIGNIFICANT && rmsep < oldRmsep;
    }
  }

  /**
   * Takes two sets of the same rows; the first one's groups and weights count. Throws a
   * JobException if there is nothing to compare.
   */
  public static PairedErrors of(TestSet set, TestSet old) {
    for (TestSet each : List.of(set, old)) {
      each.result()
          .calibration()
          .variables()
          .requireRegression("A paired test", "Evaluate each model on its own.");
    }
    int[] shared =
        Arrays.stream(set.tested())
            .filter(r -> old.responses().contains(set.responses().get(r)))
            .toArray();
    if (shared.length == 0) {
      throw new JobException(
          ErrorCode.INVALID_MODEL,
          "The old model predicts %s, and the new one was tested on none of that. Compare models of the same response, on rows that have it.",
          Names.some(old.responses()));
    }
    List<String> notes = new ArrayList<>();
    List<OfResponse> responses = new ArrayList<>();
    for (int r : set.tested()) {
      String name = set.responses().get(r);
      if (!old.responses().contains(name)) {
        notes.add(
            "The old model does not predict " + Names.quote(name) + ", so that was not compared.");
        continue;
      }
      OfResponse compared = compare(set, r, old, shared.length);
      responses.add(compared);
      int skipped = set.usable(r).size() - compared.rows;
      if (skipped > 0) {
        notes.add(
            "The comparison of "
                + Names.quote(name)
                + " skips "
                + Numbers.count(skipped, "row")
                + " that the old model cannot predict.");
      }
    }
    old.interpolation().ifPresent(note -> notes.add("Of the old model: " + note));
    SeenRows.of(old).warnings().forEach(seen -> notes.add("Of the old model: " + seen.message()));
    return new PairedErrors(
        List.copyOf(responses),
        notes.stream().map(note -> new FitWarning("OLD_MODEL", note)).toList());
  }

  private static OfResponse compare(TestSet set, int response, TestSet old, int tests) {
    String name = set.responses().get(response);
    int ofOld = old.responses().indexOf(name);
    Map<Integer, Double> oldErrorAt =
        old.rows().stream()
            .collect(Collectors.toMap(row -> row.sample().position(), row -> row.error(ofOld)));
    ToDoubleFunction<TestSet.Row> oldError =
        row -> oldErrorAt.getOrDefault(row.sample().position(), Double.NaN);
    List<TestSet.Row> rows =
        set.usable(response).stream()
            .filter(row -> Double.isFinite(oldError.applyAsDouble(row)))
            .toList();
    if (rows.isEmpty() || TestSet.replicates(rows).effectiveSize() < 1 + 1e-9) {
      throw new JobException(
          ErrorCode.TOO_FEW_ROWS,
          "A comparison needs two samples or more that have a value of %s, and that both models predict. Add some.",
          Names.quote(name));
    }
    Replicates replicates = TestSet.replicates(rows);
    double[] errors = TestSet.values(rows, row -> row.error(response));
    double[] oldErrors = TestSet.values(rows, oldError);
    double rounding = TestSet.rounding(rows, response);
    boolean areSame =
        IntStream.range(0, errors.length)
            .allMatch(i -> Math.abs(errors[i] - oldErrors[i]) <= rounding);
    Weights weights = replicates.weights();
    return new OfResponse(
        name,
        rows.size(),
        replicates.effectiveSize(),
        Math.sqrt(weights.sumOfSquares(errors) / weights.total()),
        Math.sqrt(weights.sumOfSquares(oldErrors) / weights.total()),
        areSame ? 1 : Math.min(1, tests * PairedTest.p(errors, oldErrors, replicates)));
  }
}
