package io.ppls.evaluation;

import static io.ppls.error.Numbers.brief;

import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An evaluation, with the further tests that a user asked for. Each table starts with its header.
 */
public record Review(
    Evaluation evaluation,
    List<Limit> limits,
    Optional<AccuracyLimit> leastAccuracy,
    Optional<PairedErrors> comparison,
    Optional<Timeline> timeline) {
  /** The largest error that the user accepts for a response. */
  public record Limit(String name, double rmsep, double maxRmsep) {
    public boolean isPassed() {
      return rmsep <= maxRmsep;
    }
  }

  /** The least accuracy that the user accepts for a model of classes. */
  public record AccuracyLimit(String name, double accuracy, double minAccuracy) {
    public boolean isPassed() {
      return accuracy >= minAccuracy;
    }
  }

  /** A test that the user set and the model failed, as a sentence. */
  public record Failure(String response, String message) {}

  public List<Failure> failures() {
    Stream<Failure> above =
        limits.stream()
            .filter(limit -> !limit.isPassed())
            .map(
                limit ->
                    new Failure(
                        limit.name,
                        "The RMSEP of "
                            + Names.quote(limit.name)
                            + " is "
                            + brief(limit.rmsep)
                            + ", above the limit of "
                            + brief(limit.maxRmsep, 10)
                            + "."));
    Stream<Failure> worse =
        compared().stream()
            .filter(PairedErrors.OfResponse::isWorse)
            .map(
                of ->
                    new Failure(
                        of.name(),
                        "The model predicts "
                            + Names.quote(of.name())
                            + " significantly worse than the old one, with an RMSEP of "
                            + brief(of.rmsep())
                            + " against "
                            + brief(of.oldRmsep())
                            + "."));
    Stream<Failure> below =
        leastAccuracy.filter(limit -> !limit.isPassed()).stream()
            .map(
                limit ->
                    new Failure(
                        limit.name,
                        "The accuracy for %s is %s, below the limit of %s."
                            .formatted(
                                Names.quote(limit.name),
                                brief(limit.accuracy),
                                brief(limit.minAccuracy, 10))));
    return Stream.of(above, below, worse).flatMap(some -> some).toList();
  }

  /** The warnings that the evaluation itself does not give. */
  public List<FitWarning> furtherWarnings() {
    return Stream.of(timeline.map(Timeline::warnings), comparison.map(PairedErrors::warnings))
        .flatMap(Optional::stream)
        .flatMap(List::stream)
        .toList();
  }

  public List<PairedErrors.OfResponse> compared() {
    return comparison.map(PairedErrors::responses).orElse(List.of());
  }

  public List<ControlChart> charts() {
    return timeline.map(Timeline::charts).orElse(List.of());
  }

  public List<List<String>> limitsTable() {
    if (leastAccuracy.isPresent()) {
      return table(
          List.of("classes", "accuracy", "limit", "result"),
          leastAccuracy.stream().toList(),
          limit ->
              List.of(
                  limit.name,
                  brief(limit.accuracy),
                  brief(limit.minAccuracy, 10),
                  limit.isPassed() ? "passed" : "failed"));
    }
    return table(
        List.of("response", "RMSEP", "limit", "result"),
        limits,
        limit ->
            List.of(
                limit.name,
                brief(limit.rmsep),
                brief(limit.maxRmsep, 10),
                limit.isPassed() ? "passed" : "failed"));
  }

  public List<List<String>> comparisonTable() {
    return table(
        List.of("response", "rows", "count as", "RMSEP", "old model's", "p", "the model is"),
        compared(),
        of ->
            List.of(
                of.name(),
                Integer.toString(of.rows()),
                brief(of.effectiveSize(), 6),
                brief(of.rmsep()),
                brief(of.oldRmsep()),
                brief(of.p(), 2),
                of.isWorse() ? "worse" : of.isBetter() ? "better" : "not shown to differ"));
  }

  public List<List<String>> driftTable() {
    return table(
        List.of(
            "along " + timeline.map(Timeline::column).orElse(""),
            "samples",
            "limit",
            "beyond it",
            "drift begins",
            "is clear by"),
        charts(),
        chart ->
            List.of(
                chart.subject(),
                Integer.toString(chart.points().size()),
                brief(chart.limit(), 3),
                Long.toString(chart.beyondLimit()),
                chart.begins().map(ControlChart.Point::inWords).orElse("none found"),
                chart.signalled().map(ControlChart.Point::inWords).orElse("")));
  }

  private static <T> List<List<String>> table(
      List<String> header, List<T> items, Function<T, List<String>> cells) {
    return items.isEmpty()
        ? List.of()
        : Stream.concat(Stream.of(header), items.stream().map(cells)).toList();
  }
}
