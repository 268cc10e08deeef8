package io.ppls.cli;

import io.ppls.diagnostics.OutsideRows;
import io.ppls.error.FitWarning;
import io.ppls.evaluation.ControlChart;
import io.ppls.evaluation.PairedErrors;
import io.ppls.evaluation.Review;
import io.ppls.records.ClassRecords;
import io.ppls.records.ResultWriter;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code evaluate --json} prints. A test that was not asked for has an empty list. */
final class ReviewJson {
  private ReviewJson() {}

  static Map<String, Object> of(Review review, Result tested, List<FitWarning> warnings) {
    TestOutcome test = tested.test().orElseThrow();
    OutsideRows outside = review.evaluation().outside();
    Map<String, Object> fields =
        sorted(
            Map.of(
                "responses",
                ResultWriter.testFigures(test),
                "novelty",
                sorted(Map.of("n", outside.rows(), "outside", outside.outside())),
                "limits",
                Stream.concat(
                        review.limits().stream().map(ReviewJson::limit),
                        review.leastAccuracy().map(ReviewJson::limit).stream())
                    .toList(),
                "against",
                review.compared().stream().map(ReviewJson::comparison).toList(),
                "drift",
                review.charts().stream().map(ReviewJson::chart).toList(),
                "passed",
                review.failures().isEmpty(),
                "warnings",
                ResultWriter.warnings(warnings)));
    test.classes()
        .ifPresent(
            errors ->
                fields.put(
                    "classes", ClassRecords.write(errors, tested.calibration().variables())));
    return fields;
  }

  private static Map<String, Object> limit(Review.AccuracyLimit limit) {
    return sorted(
        Map.of(
            "name",
            limit.name(),
            "accuracy",
            limit.accuracy(),
            "minAccuracy",
            limit.minAccuracy(),
            "passed",
            limit.isPassed()));
  }

  private static Map<String, Object> limit(Review.Limit limit) {
    return sorted(
        Map.of(
            "name",
            limit.name(),
            "rmsep",
            limit.rmsep(),
            "maxRmsep",
            limit.maxRmsep(),
            "passed",
            limit.isPassed()));
  }

  private static Map<String, Object> comparison(PairedErrors.OfResponse of) {
    return sorted(
        Map.of(
            "name",
            of.name(),
            "n",
            of.rows(),
            "effectiveN",
            of.effectiveSize(),
            "rmsep",
            of.rmsep(),
            "oldRmsep",
            of.oldRmsep(),
            "p",
            of.p(),
            "worse",
            of.isWorse(),
            "better",
            of.isBetter()));
  }

  private static Map<String, @Nullable Object> chart(ControlChart chart) {
    Map<String, @Nullable Object> fields = new TreeMap<>();
    fields.put("response", chart.response().orElse(null));
    fields.put("n", chart.points().size());
    fields.put("limit", chart.limit());
    fields.put("beyondLimit", chart.beyondLimit());
    fields.put("begins", chart.begins().map(ReviewJson::point).orElse(null));
    fields.put("signalled", chart.signalled().map(ReviewJson::point).orElse(null));
    return fields;
  }

  private static Map<String, Object> point(ControlChart.Point point) {
    return sorted(Map.of("row", point.row(), "at", point.at()));
  }

  private static Map<String, Object> sorted(Map<String, Object> fields) {
    return new TreeMap<>(fields);
  }
}
