package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Missing;
import io.ppls.avro.Selection;
import io.ppls.engine.Estimator;
import io.ppls.engine.Features;
import io.ppls.engine.FitSettings;
import io.ppls.preprocessing.Preprocessing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the settings of the model that a spec asks for, apart from its rows and folds. */
final class SettingsChoice {
  private static final int DEFAULT_COMPONENTS = 20;

  private SettingsChoice() {}

  /** Fills the spec's defaults in as it checks them. The predictors are in the axes' order. */
  static FitSettings fill(
      FitSpec spec, AxisChoice axes, List<String> predictors, int categories, Limits limits) {
    Method method = requireNonNullElse(spec.getMethod(), Method.PLS);
    BasisChoice basis = BasisChoice.of(spec.getBasis(), predictors.size() + categories, limits);
    withinLimit(
        (double) basis.basis().size() * predictors.size(),
        limits.maxColumns(),
        "design columns",
        "limits.columns");
    PenaltyChoice penalty =
        PenaltyChoice.of(spec.getPenalty(), method, basis.basis(), axes, limits);
    List<StepChoice> steps = StepChoice.of(spec.getPreprocessing(), axes.stretches(), predictors);
    spec.setMethod(method);
    spec.setBasis(basis.effective());
    spec.setPenalty(penalty.effective());
    spec.setPreprocessing(steps.stream().map(StepChoice::effective).toList());
    spec.setSelection(requireNonNullElse(spec.getSelection(), Selection.MINIMUM));
    spec.setMissing(requireNonNullElse(spec.getMissing(), Missing.FAIL));
    spec.setScale(isSet(spec.getScale()));
    spec.setScaleResponses(isSet(spec.getScaleResponses()));
    spec.setBlockSelection(isSet(spec.getBlockSelection()));
    spec.setJackknife(isSet(spec.getJackknife()));

    Preprocessing preprocessing =
        new Preprocessing(
            spec.getMissing() == Missing.MEAN,
            steps.stream().map(StepChoice::step).toList(),
            axes.stretches());
    int components = atLeast(1, spec.getMaxComponents(), DEFAULT_COMPONENTS, "maxComponents");
    Estimator estimator =
        new Estimator(
            Estimator.Method.valueOf(method.name()),
            components,
            isSet(spec.getScaleResponses()),
            isSet(spec.getBlockSelection()));
    requireSensible(estimator, basis.kernel().allowsWeights(), isSet(spec.getJackknife()));
    return new FitSettings(
        new Features(preprocessing, basis.basis(), isSet(spec.getScale()), basis.kernel()),
        penalty.penalty(),
        penalty.lambdas(),
        estimator);
  }

  static boolean isSet(@Nullable Boolean flag) {
    return Boolean.TRUE.equals(flag);
  }

  /** Refuses options that are each fine, but make no sense together. */
  private static void requireSensible(Estimator estimator, boolean hasWeights, boolean jackknife) {
    require(
        hasWeights || !estimator.isLeastSquares(),
        "LEAST_SQUARES penalises coefficients of predictors, and a kernel has none. Use PLS, SIMPLS or PCR.");
    require(
        !estimator.blockSelection() || estimator.method() == Estimator.Method.PLS,
        "blockSelection trims the weight vectors of PLS, and %s has no such step. Remove one of the two.",
        estimator.method());
    require(
        !estimator.blockSelection() || hasWeights,
        "blockSelection picks predictors, and a kernel mixes them all. Remove one of the two.");
    require(
        !jackknife || hasWeights,
        "jackknife compares the folds' coefficients, and a kernel's belong to rows, which differ by fold. Remove one of the two.");
  }
}
