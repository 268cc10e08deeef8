package io.ppls.report;

import io.ppls.data.Series;
import io.ppls.linalg.Matrices;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.result.TrainingFigures;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What report.js draws along a spectrum. */
record SpectrumData(Result result) {

  /** There are none without an axis. */
  Map<String, Object> fields() {
    Calibration calibration = result.calibration();
    Variables variables = calibration.variables();
    List<Series> axes = variables.axes();
    if (axes.isEmpty()) {
      return Map.of();
    }
    Map<String, Object> fields = new TreeMap<>();
    fields.put(
        "stretches",
        axes.stream()
            .map(axis -> Map.of("columns", axis.columns(), "positions", axis.positions()))
            .toList());
    double[][] stored = result.training().map(TrainingFigures::spectra).orElse(new double[0][]);
    // Format 1 holds no rows, but it does hold their envelope.
    double[][] spectra =
        stored.length > 0 ? stored : new double[][] {variables.minimums(), variables.maximums()};
    fields.put("spectra", spectra);
    fields.put("envelope", stored.length == 0);
    calibration
        .preprocessing()
        .filter(steps -> stored.length > 0)
        .ifPresent(
            steps -> {
              double[][] after = Matrices.copy(spectra);
              Arrays.stream(after).forEach(steps::apply);
              fields.put("preprocessedSpectra", after);
              fields.put("blend", calibration.model().single().isEmpty());
              fields.put("steps", steps.inWords());
            });
    return fields;
  }
}
