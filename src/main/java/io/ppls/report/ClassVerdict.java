package io.ppls.report;

import io.ppls.error.Numbers;
import io.ppls.result.ClassTables;
import io.ppls.result.Result;
import io.ppls.selection.ClassErrors;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How well a model tells its classes apart, in plain words. */
final class ClassVerdict {
  /** The least sensitivity of any class that counts as good, and as fair. */
  private static final double GOOD = 0.9;

  private static final double FAIR = 0.6;

  private ClassVerdict() {}

  /** It is empty without figures of classes. */
  static Optional<Verdict> of(Result result) {
    Optional<ClassTables> test = ClassTables.ofTest(result);
    Optional<ClassTables> validation = ClassTables.ofValidation(result);
    String detail =
        Stream.concat(
                test.map(found -> inWords(found, "test row")).stream(),
                validation
                    .map(
                        found ->
                            inWords(found, "held-out row")
                                + Verdict.kindOf(result.assessment().orElseThrow()))
                    .stream())
            .collect(Collectors.joining(" "));
    Optional<Verdict> tested = test.map(found -> graded(found, detail));
    // Test rows that lack a class can show that a model is bad, but not that it is good.
    boolean decides =
        tested.isPresent()
            && (!tested.get().grade().equals("good") || hasEveryClass(test.orElseThrow()));
    return decides
        ? tested
        : validation.map(found -> validated(result, found, detail)).or(() -> tested);
  }

  private static boolean hasEveryClass(ClassTables test) {
    return IntStream.range(0, test.classes().count())
        .mapToDouble(test.errors()::sensitivity)
        .noneMatch(Double::isNaN);
  }

  private static Verdict validated(Result result, ClassTables figures, String detail) {
    return Verdict.hasFalseFigures(result) && figures.errors().beats(figures.classes())
        ? new Verdict(
            "unknown",
            "The errors of this model cannot be trusted.",
            detail
                + " A warning below says why new samples may do far worse. Mend that, and fit again.",
            0)
        : graded(figures, detail);
  }

  /** The worst class decides, since a rare one hardly shows in the accuracy. */
  private static Verdict graded(ClassTables figures, String detail) {
    ClassErrors errors = figures.errors();
    int worst =
        IntStream.range(0, errors.labels().size())
            .filter(k -> !Double.isNaN(errors.sensitivity(k)))
            .boxed()
            .min(Comparator.comparingDouble(errors::sensitivity))
            .orElseThrow();
    double least = errors.sensitivity(worst);
    String column = figures.classes().column();
    int shown = worst < figures.classes().count() ? worst : 0;
    if (least >= GOOD) {
      return new Verdict(
          "good", "The model tells the classes of " + column + " apart well.", detail, shown);
    }
    if (!errors.beats(figures.classes())) {
      return new Verdict(
          "poor",
          "The model tells the classes of " + column + " apart no better than guessing.",
          detail,
          shown);
    }
    String hardest =
        " The hardest class is "
            + errors.labels().get(worst)
            + ", of which it found "
            + ClassTables.percent(least)
            + ".";
    return least >= FAIR
        ? new Verdict(
            "fair",
            "The model tells the classes of " + column + " apart fairly well.",
            detail + hardest,
            shown)
        : new Verdict(
            "poor",
            "The model often misses the class " + errors.labels().get(worst) + ".",
            detail + hardest,
            shown);
  }

  private static String inWords(ClassTables figures, String row) {
    return "It was right for %s of %s; always guessing %s would be right for %s."
        .formatted(
            ClassTables.percent(figures.errors().accuracy()),
            Numbers.count(figures.errors().rows(), row),
            figures.classes().likeliestLabel(figures.classes().shares()),
            ClassTables.percent(figures.errors().ofGuessing(figures.classes()).accuracy()));
  }
}
