package io.ppls.report;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.Validation;
import io.ppls.error.Numbers;
import io.ppls.job.DataWarnings;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * How good a model is, in plain words.
 *
 * @param grade good, fair, poor or unknown, for the page's colour
 * @param response the one that it speaks of
 */
record Verdict(String grade, String headline, String detail, int response) {
  private static final double GOOD = 0.9;
  private static final double FAIR = 0.5;

  static Verdict of(FitResult result) {
    Verdict validated = ofValidation(result);
    List<String> responses = requireNonNull(result.getModel()).getResponses();
    List<TestFigures> tests = requireNonNullElse(result.getTest(), List.of());
    Optional<TestFigures> worse =
        tests.stream()
            .filter(TestFigures::getWorseThanValidation)
            .max(
                Comparator.comparingDouble(
                    of -> of.getRmsep() / requireNonNullElse(of.getValidationRmse(), 1.0)));
    if (worse.isPresent()) {
      TestFigures of = worse.get();
      return new Verdict(
          "poor",
          "On the test rows, the error for "
              + of.getName()
              + " is well above what validation promised.",
          onTestRows(of)
              + " Validation promised "
              + brief(requireNonNullElse(of.getValidationRmse(), 0.0), 3)
              + ".",
          responses.indexOf(of.getName()));
    }
    return tests.stream()
        .filter(of -> of.getName().equals(responses.get(validated.response)))
        .findFirst()
        .map(
            of ->
                new Verdict(
                    validated.grade,
                    validated.headline,
                    validated.detail + " " + onTestRows(of),
                    validated.response))
        .orElse(validated);
  }

  private static String onTestRows(TestFigures of) {
    return "On "
        + Numbers.count(of.getN(), "test row")
        + " it was typically off by "
        + brief(of.getRmsep(), 3)
        + ".";
  }

  private static Verdict ofValidation(FitResult result) {
    List<String> responses = requireNonNull(result.getModel()).getResponses();
    Validation validation = result.getValidation();
    if (validation == null) {
      return new Verdict(
          "unknown",
          "This model has not been validated.",
          "It was fitted "
              + (result.getAssessment() == null ? "with the scheme NONE" : "without outer folds")
              + ", so nothing here says how well it predicts new rows.",
          0);
    }
    Selected selected = requireNonNull(result.getSelected());
    int worst = selected.getQ2().indexOf(Collections.min(selected.getQ2()));
    double q2 = selected.getQ2().get(worst);
    double rmse = selected.getRmse().get(worst);
    double baseline = Math.sqrt(validation.getBaselineMse().get(worst));
    String name = responses.get(worst);
    if (baseline == 0) {
      return new Verdict(
          "poor",
          "There is nothing to predict: " + name + " never varies.",
          "The model gives that one value for every row.",
          worst);
    }
    if (q2 > 0
        && result.getWarnings().stream()
            .anyMatch(warning -> DataWarnings.FALSE_FIGURES.contains(warning.getCode()))) {
      return new Verdict(
          "unknown",
          "The errors of this model cannot be trusted.",
          "They show a Q² of "
              + brief(q2, 3)
              + " for "
              + name
              + ", but a warning below says why new samples may do far worse. Mend that, and fit again.",
          worst);
    }
    boolean several = responses.size() > 1;
    String how =
        q2 >= GOOD
            ? "well"
            : q2 >= FAIR
                ? "fairly well"
                : rmse < baseline ? "poorly" : "no better than its mean does";
    String headline =
        several && q2 >= FAIR
            ? "The model predicts "
                + (responses.size() == 2 ? "both" : "all " + responses.size())
                + " responses "
                + (q2 >= GOOD ? how : "at least " + how)
                + "."
            : "The model predicts " + name + " " + how + ".";
    String detail =
        String.format(
            Locale.ROOT,
            "%s typically off by %s on rows it had not seen; always guessing the mean is off by %s.%s",
            several ? "For " + name + ", the hardest of them, it was" : "It was",
            brief(rmse, 3),
            brief(baseline, 3),
            q2 > 0 ? " It explains " + percent(q2) + " of the variation in those rows." : "");
    return new Verdict(q2 >= GOOD ? "good" : q2 >= FAIR ? "fair" : "poor", headline, detail, worst);
  }

  /** Rounded down, so that only an exact fit reads as 100%. */
  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", Math.floor(1000 * share) / 10);
  }
}
