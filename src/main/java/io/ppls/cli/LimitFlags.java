package io.ppls.cli;

import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.error.UsageException;
import io.ppls.evaluation.Review;
import io.ppls.result.ClassTables;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.table.ColumnNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The largest errors, or the least accuracy, that a user accepts. */
final class LimitFlags {
  @Option(
      names = "--max-rmsep",
      paramLabel = "[NAME=]X",
      description =
          "Exit with 3 if the RMSEP is above X. Repeat it with NAME= for single responses; a bare X holds for all others.")
  private List<String> limits = new ArrayList<>();

  @Option(
      names = "--min-accuracy",
      paramLabel = "X",
      description = "For a model of classes: exit with 3 if the accuracy is below X, such as 0.95.")
  private @Nullable Double minAccuracy;

  Optional<Review.AccuracyLimit> onAccuracy(Result tested) {
    if (minAccuracy == null) {
      return Optional.empty();
    }
    double least = minAccuracy;
    if (!(least >= 0 && least <= 1)) {
      throw new UsageException(
          "--min-accuracy is %s. Give a share from 0 to 1, such as 0.95.", Numbers.brief(least));
    }
    if (tested.calibration().variables().classes().isEmpty()) {
      throw new UsageException(
          "--min-accuracy needs a model of classes, and this one predicts numbers. Use --max-rmsep.");
    }
    ClassTables test =
        ClassTables.ofTest(tested)
            .orElseThrow(
                () ->
                    new UsageException(
                        "--min-accuracy needs rows with known classes. Add those, or give them with --reference."));
    return Optional.of(
        new Review.AccuracyLimit(test.classes().column(), test.errors().accuracy(), least));
  }

  /** Throws a UsageException for a limit that cannot be checked, since it must not pass unseen. */
  List<Review.Limit> onRmsep(Result result) {
    if (!limits.isEmpty()) {
      result.calibration().variables().requireRegression("--max-rmsep", "Use --min-accuracy.");
    }
    TestOutcome test = result.test().orElseThrow();
    List<String> tested = test.responses().stream().map(TestOutcome.OfResponse::name).toList();
    if (!limits.isEmpty() && tested.isEmpty()) {
      throw new UsageException(
          "--max-rmsep needs rows with known responses. Add those values, or give them with --reference.");
    }
    Map<String, Double> byName = new HashMap<>();
    for (String limit : limits) {
      int equals = limit.lastIndexOf('=');
      String name = equals < 0 ? "" : response(limit.substring(0, equals), tested);
      if (byName.put(name, number(limit.substring(equals + 1))) != null) {
        throw new UsageException(
            "--max-rmsep gives two limits for %s. Give one, as NAME=X.",
            name.isEmpty() ? "all responses" : Names.quote(name));
      }
    }
    return test.responses().stream()
        .flatMap(
            of ->
                Stream.ofNullable(byName.getOrDefault(of.name(), byName.get("")))
                    .map(most -> new Review.Limit(of.name(), of.errors().rmsep(), most)))
        .toList();
  }

  private static String response(String name, List<String> tested) {
    return tested.get(
        new ColumnNames(tested)
            .find(name)
            .orElseThrow(
                () ->
                    new UsageException(
                        "--max-rmsep names %s, but these rows test only %s. Name one of those.",
                        Names.quote(name), Names.some(tested))));
  }

  private static double number(String text) {
    if (!text.matches("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      throw new UsageException(
          "--max-rmsep has %s for its limit. Give a number such as 0.5, or NAME=0.5.",
          Names.quote(text));
    }
    return Double.parseDouble(text);
  }
}
