package io.ppls.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.data.Series;
import io.ppls.linalg.Matrices;
import io.ppls.prediction.Calibration;
import io.ppls.records.AxisRecords;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What report.js draws along a spectrum. */
record SpectrumData(FitResult result, Calibration calibration) {

  /** None without an axis. */
  Map<String, Object> fields() {
    Model model = requireNonNull(result.getModel());
    List<Series> axes = AxisRecords.read(model);
    if (axes.isEmpty()) {
      return Map.of();
    }
    Map<String, Object> fields = new TreeMap<>();
    fields.put(
        "stretches",
        axes.stream()
            .map(axis -> Map.of("columns", axis.columns(), "positions", axis.positions()))
            .toList());
    List<List<Double>> stored =
        result.getDiagnostics() == null ? null : result.getDiagnostics().getSpectra();
    // Format 1 holds no rows, but it does hold their envelope.
    double[][] spectra =
        Doubles.arrays(
            requireNonNullElse(stored, List.of(model.getMinimums(), model.getMaximums())));
    fields.put("spectra", spectra);
    fields.put("envelope", stored == null);
    calibration
        .preprocessing()
        .filter(steps -> stored != null)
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
