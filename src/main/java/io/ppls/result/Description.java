package io.ppls.result;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Candidate;
import io.ppls.avro.CategoryLevels;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Model;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.Validation;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Series;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.spec.BasisChoice;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says in words what a successful result is. */
public record Description(FitResult result) {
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

  /** As in "Penalized PLS on splines". */
  public String method() {
    if (isAutomatic()) {
      return "Automatic fit";
    }
    String name =
        hasComponents()
            ? String.valueOf(spec().getMethod())
            : isPenalized() ? "least squares" : "Least squares";

    return (isPenalized() ? "Penalized " : "")
        + name
        + BasisChoice.inWords(requireNonNull(spec().getBasis()));
  }

  /** As in "60 rows, 401 predictors". */
  public String data() {
    Model model = requireNonNull(result.getModel());
    return count(requireNonNull(result.getProvenance()).getRows(), "row")
        + ", "
        + count(model.getPredictors().size(), "predictor")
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
    List<Series> axes = Axes.read(model);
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
            count(onAxis.size(), "wavelength")
                + ", "
                + Names.firstOf(ranges, Names.LISTED, " and ")
                + (beside.isEmpty() ? "" : "; beside them: " + Names.some(beside))
                + (excluded.isEmpty() ? "" : "; set aside: " + Names.some(excluded)))
        .filter(text -> !axes.isEmpty());
  }

  /** A header and a row per response; nothing without test rows. */
  public List<List<String>> test() {
    Function<@Nullable Double, String> figure =
        value -> value == null ? "NA" : Numbers.brief(value);
    List<List<String>> rows =
        requireNonNullElse(result.getTest(), List.<TestFigures>of()).stream()
            .map(
                of ->
                    List.of(
                        of.getName(),
                        Integer.toString(of.getN()),
                        Numbers.brief(of.getRmsep()),
                        Numbers.brief(of.getBias(), 2),
                        figure.apply(of.getSep()),
                        figure.apply(of.getSlope()),
                        figure.apply(of.getIntercept()),
                        figure.apply(of.getR2()),
                        figure.apply(of.getRpd())))
            .toList();
    List<String> header =
        List.of("response", "test rows", "RMSEP", "bias", "SEP", "slope", "intercept", "R2", "RPD");
    return rows.isEmpty() ? rows : Stream.concat(Stream.of(header), rows.stream()).toList();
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
          + count(candidates.size(), "candidate");
    }
    Selected selected = requireNonNull(result.getSelected());
    String lambda = "lambda " + Numbers.brief(selected.getLambda());
    return !hasComponents()
        ? lambda
        : count(selected.getComponents(), "component") + (isPenalized() ? ", " + lambda : "");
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

  /** One response's held-out figures, as they are shown. */
  public record Errors(String name, String rmse, String q2, String bias, String baseline) {}

  /** None without validation. */
  public List<Errors> errors() {
    Validation validation = result.getValidation();
    List<String> responses = requireNonNull(result.getModel()).getResponses();
    Selected selected = requireNonNull(result.getSelected());
    return validation == null
        ? List.of()
        : IntStream.range(0, responses.size())
            .mapToObj(
                r ->
                    new Errors(
                        responses.get(r),
                        Numbers.brief(selected.getRmse().get(r)),
                        String.format(Locale.ROOT, "%.4f", selected.getQ2().get(r)),
                        Numbers.brief(selected.getBias().get(r), 2),
                        Numbers.brief(Math.sqrt(validation.getBaselineMse().get(r)))))
            .toList();
  }

  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
