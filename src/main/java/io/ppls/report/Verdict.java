package io.ppls.report;

import static io.ppls.error.Numbers.brief;

import io.ppls.diagnostics.OutsideRows;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.error.Numbers;
import io.ppls.result.Result;
import io.ppls.result.Suspects;
import io.ppls.result.TestOutcome;
import io.ppls.selection.Assessment;
import io.ppls.selection.RmseInterval;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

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
    double[] novelty =
        result
            .test()
            .flatMap(TestOutcome::points)
            .map(TestOutcome.Points::novelty)
            .orElse(new double[0]);
    return of(result, OutsideRows.of(novelty));
  }

  /** The validation says little about rows that are unlike those it had. */
  static Verdict of(Result result, OutsideRows testRows) {
    Verdict byErrors = ofErrors(result);
    if (!testRows.areMany()) {
      return byErrors;
    }
    String outside =
        String.format(
            Locale.ROOT,
            "%,d of %,d test rows lie outside the model",
            testRows.outside(),
            testRows.rows());
    return byErrors.grade.equals("poor") || byErrors.grade.equals("unknown")
        ? new Verdict(
            byErrors.grade,
            byErrors.headline,
            byErrors.detail + " " + outside + ".",
            byErrors.response)
        : new Verdict(
            byErrors.atBestFair(),
            outside + ", so its validation may not hold for them.",
            "By its validation, "
                + Character.toLowerCase(byErrors.headline.charAt(0))
                + byErrors.headline.substring(1)
                + " "
                + byErrors.detail,
            byErrors.response);
  }

  String atBestFair() {
    return grade.equals("good") ? "fair" : grade;
  }

  static boolean hasFalseFigures(Result result) {
    return result.warnings().stream().map(FitWarning::code).anyMatch(FALSE_FIGURES::contains);
  }

  private static Verdict ofErrors(Result result) {
    Optional<Verdict> ofClasses = ClassVerdict.of(result);
    if (ofClasses.isPresent()) {
      return ofClasses.get();
    }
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
        + limits(errors.interval())
        + ".";
  }

  private static String limits(Optional<RmseInterval> interval) {
    return interval.map(found -> " (95% confidence: " + found.inWords() + ")").orElse("");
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
    int worst =
        IntStream.range(0, responses.size())
            .boxed()
            .min(Comparator.comparingDouble(r -> leastQ2(assessment, r)))
            .orElseThrow();
    double q2 = assessment.q2()[worst];
    double baseline = assessment.baselineRmse(worst);
    String name = responses.get(worst);
    if (baseline == 0) {
      return new Verdict(
          "poor",
          "There is nothing to predict: " + name + " never varies.",
          "The model gives that one value for every row.",
          worst);
    }
    if (q2 > 0 && hasFalseFigures(result)) {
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
    return graded(result, assessment, worst);
  }

  /** Claims only what holds at both ends of the confidence interval. */
  private static Verdict graded(Result result, Assessment assessment, int response) {
    int count = result.responses().size();
    String name = result.responses().get(response);
    double least = leastQ2(assessment, response);
    double rmse = assessment.rmse()[response];
    RmseInterval interval = assessment.interval(response).orElse(new RmseInterval(rmse, rmse));
    double most = assessment.q2At(response, interval.lower());
    if (assessment.q2()[response] < FAIR
        && assessment.q2At(response, result.expectedRmse(response)) >= FAIR) {
      // Only rows that were set aside can part these two, and a wild value makes any interval
      // useless.
      return new Verdict(
          "unknown",
          "With its suspect rows counted, the model predicts "
              + name
              + " poorly. Check those rows first.",
          detail(result, assessment, response),
          response);
    }
    boolean isOpen = least < FAIR && most >= FAIR;
    String subject =
        count == 1 || least < FAIR ? name : (count == 2 ? "both" : "all " + count) + " responses";
    String how;
    if (least >= GOOD) {
      how = "well";
    } else if (least >= FAIR) {
      how = count > 1 || most >= GOOD ? "at least fairly well" : "fairly well";
    } else if (isOpen) {
      how = (most >= GOOD ? "well" : "fairly well") + " or poorly";
    } else {
      how = rmse < assessment.baselineRmse(response) ? "poorly" : "no better than its mean does";
    }
    String claim =
        (isOpen ? "it is uncertain whether " : "")
            + "the model predicts "
            + subject
            + " "
            + how
            + ".";
    return new Verdict(
        least >= GOOD ? "good" : least >= FAIR ? "fair" : isOpen ? "unknown" : "poor",
        result.suspects().setAside().isEmpty()
            ? Character.toUpperCase(claim.charAt(0)) + claim.substring(1)
            : "With its suspect rows counted, " + claim,
        detail(result, assessment, response),
        response);
  }

  /** The Q2 at the upper limit of the error, or the Q2 itself if the error has no limits. */
  private static double leastQ2(Assessment assessment, int response) {
    return assessment
        .interval(response)
        .map(interval -> assessment.q2At(response, interval.upper()))
        .orElse(assessment.q2()[response]);
  }

  private static String detail(Result result, Assessment assessment, int response) {
    double q2 = assessment.q2()[response];
    return String.format(
        Locale.ROOT,
        "%s typically off by %s%s on rows it had not seen; always guessing the mean is off by %s.%s%s%s",
        result.responses().size() > 1
            ? "For " + result.responses().get(response) + ", the hardest of them, it was"
            : "It was",
        brief(assessment.rmse()[response], 3),
        limits(assessment.interval(response)),
        brief(assessment.baselineRmse(response), 3),
        q2 > 0 ? " It explains " + percent(q2) + " of the variation in those rows." : "",
        withoutSuspects(result, response),
        kindOf(assessment));
  }

  static String kindOf(Assessment assessment) {
    if (assessment.isNested()) {
      return " The validation is nested: its rows took no part in any choice.";
    }
    return assessment.isOptimistic()
        ? " These errors chose the model, so they are optimistic."
        : "";
  }

  private static String withoutSuspects(Result result, int response) {
    Suspects suspects = result.suspects();
    return suspects.rmseWithout().length == 0
        ? ""
        : String.format(
            Locale.ROOT,
            " Without %s, it was off by %s; expect that only if %s truly wrong.",
            suspects.rows().size() == 1
                ? "the suspect row"
                : "the " + suspects.rows().size() + " suspect rows",
            brief(suspects.rmseWithout()[response], 3),
            suspects.rows().size() == 1 ? "that row is" : "those rows are");
  }

  /** Rounded down, so that only an exact fit reads as 100%. */
  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", Math.floor(1000 * share) / 10);
  }
}
