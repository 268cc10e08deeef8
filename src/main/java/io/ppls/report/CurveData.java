package io.ppls.report;

import io.ppls.diagnostics.CurveFigures;
import io.ppls.linalg.Vectors;
import io.ppls.model.Regression;
import io.ppls.result.Result;
import io.ppls.result.TrainingFigures;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** What report.js draws of an additive model's fitted curves. */
record CurveData(Result result, Regression model) {
  private static final int MOST_CURVES = 24;
  private static final int POINTS = 81;

  /** The size is the curve's variance over the training values. */
  record Curve(String name, double[] x, double[] y, double[] band, double[] rug, double size) {}

  /** Lists each response's strongest curves, the strongest first. */
  List<List<Curve>> byResponse() {
    return IntStream.range(0, result.responses().size())
        .mapToObj(
            r ->
                IntStream.range(0, model.curves().size())
                    .mapToObj(j -> curve(j, r))
                    .sorted(Comparator.comparingDouble(curve -> -curve.size))
                    .limit(MOST_CURVES)
                    .toList())
        .toList();
  }

  /** Centres the curve on its mean over the training values. */
  private Curve curve(int predictor, int response) {
    CurveFigures figures = result.training().map(TrainingFigures::curves).orElse(CurveFigures.NONE);
    double[] band =
        figures.bands().length == 0 ? new double[0] : figures.bands()[response][predictor];
    double[] rug = figures.rug().length == 0 ? new double[0] : figures.rug()[predictor];
    double[] x = model.curves().get(predictor).evenPoints(POINTS);
    double[] y = model.curve(predictor, response, x);
    double[] typical = model.curve(predictor, response, rug.length == 0 ? x : rug);
    Vectors.shift(-Vectors.mean(typical), y);
    String name = result.calibration().variables().predictors().get(predictor);
    return new Curve(name, x, y, band, rug, Vectors.variance(typical));
  }
}
