package io.ppls.result;

import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.CurveFigures;

/**
 * What a result keeps of its training data, for people to look at.
 *
 * @param spectra [example][predictor]; empty without a spectrum, and in format 1
 */
public record TrainingFigures(
    TrainingRows rows, ComponentFigures components, CurveFigures curves, double[][] spectra) {}
