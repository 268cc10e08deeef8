package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;

import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.PreprocessingType;
import io.ppls.features.RowTransform;
import io.ppls.features.Step;

/** One preprocessing step of a spec, and that part of the spec with its defaults. */
record StepChoice(Step step, PreprocessingStep effective) {
  static final int MOST_STEPS = 16;

  private static final int WIDEST_WINDOW = 301;
  private static final int HIGHEST_DEGREE = 20;

  static StepChoice of(PreprocessingStep spec, int predictors) {
    PreprocessingType type = spec.getType();
    ReservedFields.requireUnset(spec);
    require(
        type.compareTo(PreprocessingType.SAVITZKY_GOLAY) <= 0,
        "%s is reserved for a later version of ppls. Remove the step.",
        type);
    if (type == PreprocessingType.SAVITZKY_GOLAY) {
      return savitzkyGolay(spec, predictors);
    }
    requireUnset(spec.getWindow(), "preprocessing.window", "SAVITZKY_GOLAY");
    requireUnset(spec.getDegree(), "preprocessing.degree", "SAVITZKY_GOLAY");
    requireUnset(spec.getDerivative(), "preprocessing.derivative", "SAVITZKY_GOLAY");
    require(
        predictors >= 3,
        "%s works along a spectrum, and would leave nothing of %d predictors. Remove the step.",
        type,
        predictors);
    return new StepChoice(
        type == PreprocessingType.SNV ? new Step.Fixed(new RowTransform.Snv()) : new Step.Msc(),
        spec);
  }

  private static StepChoice savitzkyGolay(PreprocessingStep spec, int predictors) {
    int window = atLeast(3, spec.getWindow(), 11, "preprocessing.window");
    int degree = atLeast(0, spec.getDegree(), 2, "preprocessing.degree");
    int derivative = atLeast(0, spec.getDerivative(), 0, "preprocessing.derivative");
    int widest = Math.min(WIDEST_WINDOW, predictors);
    require(
        window % 2 == 1 && window <= widest,
        "preprocessing.window is %d. Use an odd number, at most %d.",
        window,
        widest);
    int highest = Math.min(HIGHEST_DEGREE, window - 1);
    require(
        degree <= highest,
        "preprocessing.degree is %d. With this window, use at most %d.",
        degree,
        highest);
    require(
        derivative <= degree,
        "Derivative %d of a polynomial of degree %d is zero. Raise preprocessing.degree.",
        derivative,
        degree);
    return new StepChoice(
        new Step.Filter(window, degree, derivative),
        new PreprocessingStep(spec.getType(), window, degree, derivative));
  }
}
