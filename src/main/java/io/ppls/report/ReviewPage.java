package io.ppls.report;

import io.ppls.error.Names;
import io.ppls.evaluation.ControlChart;
import io.ppls.evaluation.Review;
import io.ppls.result.Result;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the page of a test adds to a model's report. */
record ReviewPage(Result result, Review review) {
  private static final int MOST_POINTS = 2000;

  /** A test that the user set comes first, then a drift, and then what the figures say. */
  Verdict verdict() {
    Verdict figures = Verdict.of(result, review.evaluation().outside());

    List<Review.Failure> failures = review.failures();
    if (!failures.isEmpty()) {
      return new Verdict(
          "poor",
          "The model has failed its test.",
          failures.stream().map(Review.Failure::message).collect(Collectors.joining(" ")),
          Math.max(0, result.responses().indexOf(failures.get(0).response())));
    }
    Optional<ControlChart> drifting =
        review.charts().stream().filter(chart -> chart.drift().isPresent()).findFirst();
    if (drifting.isPresent()) {
      ControlChart chart = drifting.get();
      return new Verdict(
          chart.response().isPresent() ? "poor" : figures.atBestFair(),
          "A drift in the "
              + chart.subject()
              + " begins at about "
              + chart.begins().orElseThrow().inWords()
              + ".",
          figures.headline() + " " + figures.detail(),
          chart.response().map(result.responses()::indexOf).orElse(figures.response()));
    }
    if (review.evaluation().hasSeenMostRows() && !figures.grade().equals("poor")) {
      return new Verdict(
          "unknown",
          "These rows cannot test the model.",
          "It was fitted or corrected on most of them, so their figures flatter it. Test it on other samples.",
          figures.response());
    }
    if (!result.test().orElseThrow().hasFigures() && !review.evaluation().outside().areMany()) {
      return new Verdict(
          "unknown",
          "The novelty shows no drift.",
          "These rows have no reference values, so they cannot show whether the predictions are still right.",
          figures.response());
    }
    return figures;
  }

  List<Map<String, Object>> tables() {
    return Stream.of(
            PageText.section(
                "Your limits",
                review.limitsTable(),
                "A limit is held against the figure itself, not against a confidence interval."),
            PageText.section(
                "Against the old model",
                review.comparisonTable(),
                "Both models on the same rows. A p below 0.05 means that the difference is no accident; a larger one does not show that they are equal."),
            PageText.section(
                "Drift",
                review.driftTable(),
                "A drift is a lasting change, which a cumulative sum finds. Single samples beyond a limit are not one."))
        .flatMap(Optional::stream)
        .toList();
  }

  /** What report.js draws as control charts. */
  Map<String, Object> chartFields() {
    return review
        .timeline()
        .<Map<String, Object>>map(
            timeline ->
                Map.of(
                    "orderedBy",
                    timeline.column(),
                    "control",
                    timeline.charts().stream().map(this::chart).toList()))
        .orElse(Map.of());
  }

  private Map<String, Object> chart(ControlChart chart) {
    int count = chart.points().size();
    int step = (count + MOST_POINTS - 1) / MOST_POINTS;
    List<ControlChart.Point> shown =
        IntStream.iterate(0, i -> i < count, i -> i + step).mapToObj(chart.points()::get).toList();
    Map<String, Object> fields = new TreeMap<>();
    chart.response().ifPresent(name -> fields.put("response", result.responses().indexOf(name)));
    chart.drift().ifPresent(change -> fields.put("begins", change.begins() / (double) step));
    fields.put("step", step);
    fields.put("unit", chart.unit());
    fields.put("limit", chart.limit());
    fields.put("labels", shown.stream().map(ControlChart.Point::name).toList());
    fields.put("at", shown.stream().map(point -> Names.shorten(point.at())).toList());
    fields.put("values", shown.stream().map(ControlChart.Point::value).toList());
    return fields;
  }
}
