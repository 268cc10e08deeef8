package io.ppls.cli;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.Assessment;
import io.ppls.avro.Candidate;
import io.ppls.error.Numbers;
import io.ppls.result.Description;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The part of a summary that only an automatic fit has. */
final class AutoSummary {
  private static final int MOST_SHOWN = 8;

  private AutoSummary() {}

  static String of(Description description, Assessment assessment) {
    StringBuilder text = new StringBuilder();
    List<String> responses = requireNonNull(description.result().getModel()).getResponses();
    List<List<String>> errors =
        new ArrayList<>(
            List.of(
                List.of(
                    "response", "RMSE", "Q2", "bias", "RMSE of plain PLS", "RMSE of the mean")));
    for (Description.Errors of : description.errors()) {
      errors.add(
          List.of(
              of.name(),
              of.rmse(),
              of.q2(),
              of.bias(),
              Numbers.brief(assessment.getPlainRmse().get(errors.size() - 1)),
              of.baseline()));
    }
    if (errors.size() > 1) {
      text.append('\n')
          .append(TextTable.of(errors))
          .append("\nThese errors are from outer folds, whose rows took no part in any choice.\n");
    }
    boolean listed = description.spec().getCandidates() != null;
    for (int r = 0; r < responses.size(); r++) {
      text.append('\n').append(TextTable.of(candidates(assessment, r, responses.get(r), listed)));
    }
    assessment.getLeftOut().forEach(note -> text.append('\n').append(note));
    return text.append(assessment.getLeftOut().isEmpty() ? "" : "\n").toString();
  }

  /** All of a user's own, and else the heaviest. */
  private static List<List<String>> candidates(
      Assessment assessment, int response, String name, boolean all) {
    Comparator<Candidate> order =
        Comparator.<Candidate>comparingDouble(candidate -> -candidate.getWeights().get(response))
            .thenComparingDouble(candidate -> candidate.getRmse().get(response));
    Stream<List<String>> rows =
        assessment.getCandidates().stream()
            .filter(candidate -> all || candidate.getWeights().get(response) > 0)
            .sorted(order)
            .limit(all ? Long.MAX_VALUE : MOST_SHOWN)
            .map(
                candidate ->
                    List.of(
                        Numbers.brief(candidate.getWeights().get(response), 2),
                        Numbers.brief(candidate.getRmse().get(response)),
                        candidate.getName()));
    return Stream.concat(
            Stream.of(
                List.of(
                    "weight",
                    "inner RMSE",
                    (all ? "candidates for " : "heaviest members for ") + name)),
            rows)
        .toList();
  }
}
