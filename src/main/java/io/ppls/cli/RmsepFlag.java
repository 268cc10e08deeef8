package io.ppls.cli;

import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.evaluation.Review;
import io.ppls.result.TestOutcome;
import io.ppls.table.ColumnNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The largest errors that a user accepts. */
final class RmsepFlag {
  @Option(
      names = "--max-rmsep",
      paramLabel = "[NAME=]X",
      description =
          "Exit with 3 if the RMSEP is above X. Repeat it with NAME= for single responses; a bare X holds for all others.")
  private List<String> limits = new ArrayList<>();

  /** Throws a UsageException for a limit that cannot be checked, since it must not pass unseen. */
  List<Review.Limit> against(TestOutcome test) {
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
