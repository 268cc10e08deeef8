package io.ppls.result;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Model;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.Selected;
import io.ppls.avro.ValidationSpec;
import io.ppls.error.Numbers;
import java.util.Locale;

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
    String basis =
        switch (requireNonNull(requireNonNull(spec().getBasis()).getType())) {
          case LINEAR -> "";
          case SPLINE -> " on splines";
          case POLYNOMIAL_KERNEL -> " with a polynomial kernel";
          case GAUSSIAN_KERNEL -> " with a Gaussian kernel";
        };
    return (isPenalized() ? "Penalized " : "") + name + basis;
  }

  /** As in "60 rows, 401 predictors". */
  public String data() {
    Model model = requireNonNull(result.getModel());
    return count(requireNonNull(result.getProvenance()).getRows(), "row")
        + ", "
        + count(model.getPredictors().size(), "predictor");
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

  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
