package io.ppls.result;

import static io.ppls.error.Names.quote;
import static java.util.Collections.nCopies;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Candidate;
import io.ppls.avro.CategoryLevels;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Model;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.Selected;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Series;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.records.AxisRecords;
import io.ppls.spec.BasisChoice;
import io.ppls.spec.StepChoice;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Says in words what a successful result is. */
public record ResultDescription(FitResult result) {
  public FitSpec spec() {
    return requireNonNull(requireNonNull(result.getProvenance()).getSpec());
  }

  public boolean isAutomatic() {
    return result.getAssessment() != null;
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
    if (isAutomatic()) {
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
    Model model = requireNonNull(result.getModel());
    return Numbers.count(requireNonNull(result.getProvenance()).getRows(), "row")
        + ", "
        + Numbers.count(model.getPredictors().size(), "predictor")
        + (model.getCategories() == null
            ? ""
            : " and the levels of "
                + Names.some(model.getCategories().stream().map(CategoryLevels::getName).toList()))
        + (spec().getWeightColumn() == null
            ? ""
            : ", weighted by " + quote(spec().getWeightColumn()));
  }

  /** As in "700 wavelengths, 1100 to 2498; set aside: 'water'". Empty without a spectrum. */
  public Optional<String> columns() {
    Model model = requireNonNull(result.getModel());
    List<Series> axes = AxisRecords.read(model);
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
        IntStream.range(0, model.getPredictors().size())
            .filter(j -> !onAxis.contains(j))
            .mapToObj(model.getPredictors()::get)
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
    int rows = result.getProvenance() == null ? 0 : result.getProvenance().getRows();
    return Optional.ofNullable(result.getDiagnostics())
        .map(diagnostics -> diagnostics.getRows().size())
        .filter(shown -> shown < rows)
        .map(
            shown ->
                String.format(
                    Locale.ROOT,
                    "The figures of single rows cover %,d of the %,d, evenly spaced.",
                    shown,
                    rows));
  }

  /** The heaviest first; all, or those with a weight. An ordinary model is its own only one. */
  public List<Candidate> candidates(int response, boolean all) {
    if (result.getAssessment() == null) {
      Selected selected = requireNonNull(result.getSelected());
      int count = requireNonNull(result.getModel()).getResponses().size();
      return List.of(
          new Candidate(
              method(),
              nCopies(count, 1.0),
              selected.getRmse().isEmpty() ? nCopies(count, Double.NaN) : selected.getRmse(),
              nCopies(count, selected.getLambda()),
              nCopies(count, selected.getComponents())));
    }
    return result.getAssessment().getCandidates().stream()
        .filter(candidate -> all || candidate.getWeights().get(response) > 0)
        .sorted(
            Comparator.<Candidate>comparingDouble(
                    candidate -> -candidate.getWeights().get(response))
                .thenComparingDouble(candidate -> candidate.getRmse().get(response)))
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
    if (result.getAssessment() != null) {
      List<Candidate> candidates = result.getAssessment().getCandidates();
      return "a blend of "
          + candidates.stream()
              .filter(candidate -> Collections.max(candidate.getWeights()) > 0)
              .count()
          + " of "
          + Numbers.count(candidates.size(), "candidate");
    }
    Selected selected = requireNonNull(result.getSelected());
    String lambda = "lambda " + Numbers.brief(selected.getLambda());
    return !hasComponents()
        ? lambda
        : Numbers.count(selected.getComponents(), "component")
            + (isPenalized() ? ", " + lambda : "");
  }

  /** As in "10 random folds". */
  public String validation() {
    ValidationSpec validation = requireNonNull(spec().getValidation());
    if (result.getAssessment() != null) {
      int outer = result.getAssessment().getOuterFolds();
      return outer == 0
          ? "no assessment"
          : outer
              + " outer folds"
              + (validation.getColumn() == null ? "" : " by " + quote(validation.getColumn()));
    }
    int folds = result.getValidation() == null ? 0 : result.getValidation().getFolds();
    String column = quote(requireNonNullElse(validation.getColumn(), ""));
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
    return scheme + (repeats > 1 ? ", drawn " + repeats + " times" : "");
  }
}
