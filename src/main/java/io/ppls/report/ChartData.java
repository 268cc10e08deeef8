package io.ppls.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.avro.Selected;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.Calibration;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;

/** What report.js draws. A chart whose data is absent is left off the page. */
record ChartData(FitResult result, Calibration calibration) {
  private static final int MOST_CURVES = 24;
  private static final int CURVE_POINTS = 81;
  private static final int MOST_LOADINGS = 3;

  Map<String, Object> fields() {
    Model model = requireNonNull(result.getModel());
    Selected selected = requireNonNull(result.getSelected());
    Map<String, Object> fields = new TreeMap<>(new SpectrumData(result, calibration).fields());
    fields.put("opensOn", Verdict.of(result).response());
    Optional.ofNullable(result.getTestPoints())
        .ifPresent(
            points ->
                fields.put(
                    "test",
                    Map.of(
                        "labels",
                        points.getLabels(),
                        "observed",
                        points.getObserved(),
                        "predicted",
                        points.getPredicted())));
    fields.put("inputs", calibration.variables().inputs());
    fields.put("predictors", model.getPredictors());
    fields.put("responses", model.getResponses());
    fields.put("lambda", selected.getLambda());
    fields.put("components", selected.getComponents());
    fields.put("heldOut", result.getValidation() != null);
    if (result.getValidation() != null && result.getAssessment() == null) {
      fields.put("lambdas", result.getValidation().getLambdas());
      fields.put("mse", result.getValidation().getMse());
    }
    List<String> names =
        calibration
            .model()
            .single()
            .map(single -> single.coefficientNames(model.getPredictors()))
            .orElse(List.of());
    if (!calibration.model().curves().isEmpty()) {
      fields.put(
          "curves",
          IntStream.range(0, model.getResponses().size()).mapToObj(r -> curves(model, r)).toList());
    }
    if (!names.isEmpty()) {
      UnaryOperator<List<Double>> named = all -> all.subList(all.size() - names.size(), all.size());
      fields.put("coefficientNames", names);
      fields.put("coefficients", model.getCoefficients().stream().map(named).toList());
      fields.put("margins", margins(model.getStandardErrors().stream().map(named).toList()));
      fields.put("preprocessed", !model.getPreprocessing().isEmpty());
    }
    Projection projection = model.getProjection();
    if (projection != null) {
      fields.put("limits", Arrays.asList(projection.getT2Limit(), projection.getQLimit()));
      if (calibration.model().curves().isEmpty()) {
        fields.put("loadings", projection.getLoadings().stream().limit(MOST_LOADINGS).toList());
      }
    }
    Diagnostics diagnostics = result.getDiagnostics();
    if (diagnostics != null) {
      fields.put(
          "labels",
          diagnostics.getRowLabels().isEmpty()
              ? diagnostics.getRows().stream().map(row -> "row " + row).toList()
              : diagnostics.getRowLabels());
      fields.put("observed", diagnostics.getObserved());
      fields.put(
          "predicted",
          diagnostics.getHeldOut().isEmpty() ? diagnostics.getFitted() : diagnostics.getHeldOut());
      fields.put("vip", diagnostics.getVip());
      fields.put("scores", diagnostics.getScores().stream().limit(2).toList());
      fields.put("explainedX", diagnostics.getExplainedX());
      fields.put("t2", diagnostics.getT2());
      fields.put("q", diagnostics.getQ());
      fields.put("novelty", requireNonNullElse(diagnostics.getNovelty(), List.of()));
    }
    return fields;
  }

  /** Half-widths of 95% intervals; none without jackknife. */
  private List<double[]> margins(List<List<Double>> standardErrors) {
    if (standardErrors.isEmpty() || result.getValidation() == null) {
      return List.of();
    }
    double quantile =
        TDistribution.of(result.getValidation().getFolds() - 1).inverseCumulativeProbability(0.975);
    return standardErrors.stream()
        .map(errors -> errors.stream().mapToDouble(error -> quantile * error).toArray())
        .toList();
  }

  private record Curve(
      String name, double[] x, double[] y, List<Double> band, List<Double> rug, double size) {
    Map<String, Object> fields() {
      return Map.of("name", name, "x", x, "y", y, "band", band, "rug", rug);
    }
  }

  /** The strongest first. */
  private List<Map<String, Object>> curves(Model model, int response) {
    return IntStream.range(0, model.getPredictors().size())
        .mapToObj(j -> curve(model, j, response))
        .sorted(Comparator.comparingDouble(curve -> -curve.size))
        .limit(MOST_CURVES)
        .map(Curve::fields)
        .toList();
  }

  /** Centred on its mean over the training values. */
  private Curve curve(Model model, int j, int response) {
    double[] x = calibration.model().curves().get(j).evenPoints(CURVE_POINTS);
    List<Double> band =
        Optional.ofNullable(result.getDiagnostics())
            .map(Diagnostics::getBands)
            .map(bands -> bands.get(response).get(j))
            .orElse(List.of());
    List<Double> rug =
        result.getDiagnostics() == null ? List.of() : result.getDiagnostics().getRug().get(j);
    double[] typical =
        calibration
            .model()
            .single()
            .orElseThrow()
            .curve(j, response, rug.isEmpty() ? x : Doubles.array(rug));
    double[] y = calibration.model().single().orElseThrow().curve(j, response, x);
    Vectors.shift(-Vectors.mean(typical), y);
    return new Curve(model.getPredictors().get(j), x, y, band, rug, Vectors.variance(typical));
  }
}
