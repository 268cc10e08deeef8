package io.ppls.report;

import static io.ppls.error.Numbers.brief;

import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.error.Numbers;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.selection.Assessment;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * How good a model is, in plain words.
 *
 * @param grade good, fair, poor or unknown, for the page's colour
 * @param response the one that it speaks of
 */
record Verdict(String grade, String headline, String detail, int response) {
  private static final double GOOD = 0.9;
  private static final double FAIR = 0.5;

  /** With one of these warnings, the error figures say little about new samples. */
  private static final Set<String> FALSE_FIGURES =
      Set.of("REPEATED_SAMPLES", "ID_PREDICTOR", "RESPONSE_GIVEN_AWAY");

  static Verdict of(Result result) {
    Verdict validated = ofValidation(result);
    List<TestOutcome.OfResponse> tests =
        result.test().map(TestOutcome::responses).orElse(List.of());
    Optional<TestOutcome.OfResponse> worse =
        tests.stream()
            .filter(TestOutcome.OfResponse::isWorseThanValidation)
            .max(Comparator.comparingDouble(of -> of.errors().rmsep() / of.validationRmse()));
    if (worse.isPresent()) {
      TestOutcome.OfResponse of = worse.get();
      return new Verdict(
          "poor",
          "On the test rows, the error for "
              + of.name()
              + " is well above what validation promised.",
          onTestRows(of.errors()) + " Validation promised " + brief(of.validationRmse(), 3) + ".",
          result.responses().indexOf(of.name()));
    }
    return tests.stream()
        .filter(of -> of.name().equals(result.responses().get(validated.response)))
        .findFirst()
        .map(
            of ->
                new Verdict(
                    validated.grade,
                    validated.headline,
                    validated.detail + " " + onTestRows(of.errors()),
                    validated.response))
        .orElse(validated);
  }

  private static String onTestRows(PredictionErrors errors) {
    return "On "
        + Numbers.count(errors.rows(), "test row")
        + " it was typically off by "
        + brief(errors.rmsep(), 3)
        + ".";
  }

  private static Verdict ofValidation(Result result) {
    List<String> responses = result.responses();
    if (result.assessment().isEmpty()) {
      return new Verdict(
          "unknown",
          "This model has not been validated.",
          "It was fitted "
              + (result.choice().isBlend() ? "without outer folds" : "with the scheme NONE")
              + ", so nothing here says how well it predicts new rows.",
          0);
    }
    Assessment assessment = result.assessment().get();
    double q2 = Arrays.stream(assessment.q2()).min().orElseThrow();
    int worst = Doubles.list(assessment.q2()).indexOf(q2);
    double rmse = assessment.rmse()[worst];
    double baseline = assessment.baselineRmse(worst);
    String name = responses.get(worst);
    if (baseline == 0) {
      return new Verdict(
          "poor",
          "There is nothing to predict: " + name + " never varies.",
          "The model gives that one value for every row.",
          worst);
    }
    if (q2 > 0
        && result.warnings().stream().map(FitWarning::code).anyMatch(FALSE_FIGURES::contains)) {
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
