package io.ppls.result;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.CategoryLevels;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Model;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.avro.ValidationSpec;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.spec.BasisChoice;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Says in words what a successful result is. */
public record Description(FitResult result) {
  public FitSpec spec() {
    return requireNonNull(requireNonNull(result.getProvenance()).getSpec());
  }

  public boolean isPenalized() {
    return requireNonNull(spec().getPenalty()).getType() != PenaltyType.NONE;
  }

  public boolean hasComponents() {
    return spec().getMethod() != Method.LEAST_SQUARES;
  }

  /** As in "Penalized PLS on splines". */
  public String method() {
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

  /** As in "5 components, lambda 100". */
  public String choice() {
    Selected selected = requireNonNull(result.getSelected());
    String lambda = "lambda " + Numbers.brief(selected.getLambda());
    return !hasComponents()
        ? lambda
        : count(selected.getComponents(), "component") + (isPenalized() ? ", " + lambda : "");
  }

  /** As in "10 random folds". */
  public String validation() {
    ValidationSpec validation = requireNonNull(spec().getValidation());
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
