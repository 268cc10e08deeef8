package io.ppls.result;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Series;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.learner.Choice;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.Variables;
import io.ppls.selection.Assessment;
import io.ppls.spec.BasisChoice;
import io.ppls.spec.StepChoice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says in words what a successful result is. */
public record ResultDescription(Result result) {
  public FitSpec spec() {
    return result.origin().spec();
  }

  public boolean isPenalized() {
    return requireNonNull(spec().getPenalty()).getType() != PenaltyType.NONE;
  }

  public boolean hasComponents() {
    return spec().getMethod() != Method.LEAST_SQUARES;
  }

  /** As in "Penalized PLS on splines, after snv". */
  public String method() {
    String steps = preprocessing().isEmpty() ? "" : ", after " + preprocessing();
    if (result.choice().isBlend()) {
      return "Automatic fit" + steps;
    }
    String basis = BasisChoice.inWords(requireNonNull(spec().getBasis()));
    String name =
        hasComponents()
            ? String.valueOf(spec().getMethod())
            : isPenalized() ? "least squares" : "Least squares";

    return (isPenalized() ? "Penalized " : "")
        + name
        + (Boolean.TRUE.equals(spec().getScale()) ? ", scaled" + (basis.isEmpty() ? "" : ",") : "")
        + basis
        + steps;
  }

  /** As in "60 rows, 401 predictors". */
  public String data() {
    Variables variables = result.calibration().variables();
    return Numbers.count(result.origin().provenance().getRows(), "row")
        + ", "
        + Numbers.count(variables.predictors().size(), "predictor")
        + (variables.categories().isEmpty()
            ? ""
            : " and the levels of " + Names.some(variables.categoryNames()))
        + variables
            .classes()
            .map(classes -> ", " + classes.count() + " classes of " + quote(classes.column()))
            .orElse("")
        + (spec().getWeightColumn() == null
            ? ""
            : ", weighted by " + quote(spec().getWeightColumn()));
  }

  /** As in "700 wavelengths, 1100 to 2498; set aside: 'water'". Empty without a spectrum. */
  public Optional<String> columns() {
    List<String> predictors = result.calibration().variables().predictors();
    List<Series> axes = result.calibration().variables().axes();
    Set<Integer> onAxis =
        axes.stream()
            .flatMap(axis -> Arrays.stream(axis.columns()).boxed())
            .collect(Collectors.toSet());
    List<String> ranges =
        axes.stream()
            .map(
                axis ->
                    Numbers.brief(axis.positions()[0], 6)
                        + " to "
                        + Numbers.brief(axis.positions()[axis.size() - 1], 6))
            .toList();
    List<String> beside =
        IntStream.range(0, predictors.size())
            .filter(j -> !onAxis.contains(j))
            .mapToObj(predictors::get)
            .toList();
    List<String> excluded = requireNonNullElse(spec().getExclude(), List.of());
    return Optional.of(
            Numbers.count(onAxis.size(), "wavelength")
                + ", "
                + Names.firstOf(ranges, Names.LISTED, " and ")
                + (beside.isEmpty() ? "" : "; beside them: " + Names.some(beside))
                + (excluded.isEmpty() ? "" : "; set aside: " + Names.some(excluded)))
        .filter(text -> !axes.isEmpty());
  }

  /** Empty unless the per-row figures are of a sample. */
  public Optional<String> sample() {
    int rows = result.origin().provenance().getRows();
    return result
        .trainingRows()
        .map(TrainingRows::count)
        .filter(shown -> shown < rows)
        .map(
            shown ->
                String.format(
                    Locale.ROOT,
                    "The figures of single rows cover a random %,d of the %,d.",
                    shown,
                    rows));
  }

  /**
   * Lists all candidates, or those with a weight, the heaviest first. A single model has itself.
   */
  public List<Choice.Candidate> candidates(int response, boolean all) {
    Choice choice = result.choice();
    if (!choice.isBlend()) {
      int count = result.responses().size();
      double[] rmse =
          result.assessment().map(Assessment::rmse).orElse(Vectors.filled(count, Double.NaN));
      int[] components = IntStream.range(0, count).map(r -> choice.components()).toArray();
      return List.of(
          new Choice.Candidate(
              method(),
              Vectors.filled(count, 1),
              rmse,
              Vectors.filled(count, choice.lambda()),
              components));
    }
    return heaviestFirst(choice.candidates().stream(), response, all);
  }

  /** A blend's candidates as if for one response, with their mean weight and error over all. */
  List<Choice.Candidate> candidatesOfAll(boolean all) {
    return heaviestFirst(
        result.choice().candidates().stream().map(Choice.Candidate::pooled), 0, all);
  }

  private static List<Choice.Candidate> heaviestFirst(
      Stream<Choice.Candidate> candidates, int response, boolean all) {
    return candidates
        .filter(candidate -> all || candidate.weights()[response] > 0)
        .sorted(
            Comparator.<Choice.Candidate>comparingDouble(
                    candidate -> -candidate.weights()[response])
                .thenComparingDouble(candidate -> candidate.rmse()[response]))
        .toList();
  }

  /** As in "snv, sg:11:2:1"; empty if the spec fixed none. */
  public String preprocessing() {
    return requireNonNullElse(spec().getPreprocessing(), List.<PreprocessingStep>of()).stream()
        .map(StepChoice::inWords)
        .collect(Collectors.joining(", "));
  }

  /** As in "5 components, lambda 100". */
  public String choice() {
    Choice choice = result.choice();
    if (choice.isBlend()) {
      long members =
          choice.candidates().stream().filter(of -> Vectors.sum(of.weights()) > 0).count();
      return "a blend of "
          + members
          + " of "
          + Numbers.count(choice.candidates().size(), "candidate");
    }
    String lambda = "lambda " + Numbers.brief(choice.lambda());
    return !hasComponents()
        ? lambda
        : Numbers.count(choice.components(), "component") + (isPenalized() ? ", " + lambda : "");
  }

  /** As in "10 random folds". */
  public String validation() {
    ValidationSpec validation = requireNonNull(spec().getValidation());
    if (result.assessment().isEmpty() && validation.getScheme() != Scheme.NONE) {
      return "no assessment";
    }
    int folds = result.assessment().map(Assessment::folds).orElse(0);
    String column = quote(requireNonNullElse(validation.getColumn(), ""));
    if (result.assessment().filter(Assessment::isNested).isPresent()) {
      return folds
          + " outer folds"
          + (validation.getColumn() == null ? "" : " by " + column)
          + drawn(result.assessment().get().outerRepeats());
    }
    int repeats = requireNonNullElse(validation.getRepeats(), 1);
    String scheme =
        switch (requireNonNull(validation.getScheme())) {
          case RANDOM -> folds + " random folds";
          case INTERLEAVED -> folds + " interleaved folds";
          case CONTIGUOUS -> folds + " contiguous folds";
          case LEAVE_ONE_OUT -> "leave-one-out";
          case COLUMN -> folds + " folds from " + column;
          case GROUPED -> folds + " folds grouped by " + column;
          case NONE -> "no validation";
        };
    return scheme + drawn(repeats);
  }

  /** Says how far the held-out errors can be trusted. */
  public List<String> originOfErrors() {
    if (result.assessment().isEmpty()) {
      return List.of();
    }
    Assessment found = result.assessment().get();
    List<String> sentences = new ArrayList<>();
    if (found.isNested()) {
      sentences.add(
          "These errors are nested: they are from outer folds, whose rows took no part in any choice.");
    } else if (found.isOptimistic()) {
      sentences.add(
          "These errors chose the model, so they are optimistic. Do not compare them with nested ones.");
    }
    found
        .confidence()
        .map(sure -> Math.round(sure.effectiveSize()))
        .filter(size -> size < result.origin().provenance().getRows())
        .map(
            size ->
                "For the confidence interval, the rows count as "
                    + Numbers.count(size, "independent sample")
                    + ".")
        .ifPresent(sentences::add);
    return sentences;
  }

  private static String drawn(int repeats) {
    return repeats > 1 ? ", drawn " + repeats + " times" : "";
  }
}
