package io.ppls.report;

import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.Jackknife;
import io.ppls.linalg.Vectors;
import io.ppls.model.Regression;
import io.ppls.prediction.Calibration;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Assessment;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/** What report.js draws. A chart whose data is absent is left off the page. */
record ChartData(Result result) {
  private static final int MOST_LOADINGS = 3;

  Map<String, Object> fields() {
    Calibration calibration = result.calibration();
    Map<String, Object> fields = new TreeMap<>(new SpectrumData(result).fields());
    fields.putAll(new ImportanceData(result).fields());
    fields.put("opensOn", Verdict.of(result).response());
    fields.put("inputs", calibration.variables().inputs());
    fields.put("predictors", calibration.variables().predictors());
    fields.put("responses", result.responses());
    calibration.variables().classes().ifPresent(classes -> fields.put("classes", classes.labels()));
    fields.put("lambda", result.choice().lambda());
    fields.put("components", result.choice().components());
    fields.put("heldOut", result.assessment().isPresent());
    result.test().flatMap(TestOutcome::points).ifPresent(points -> fields.put("test", points));
    result
        .assessment()
        .filter(found -> !found.isNested())
        .map(Assessment::grid)
        .ifPresent(grid -> fields.putAll(Map.of("lambdas", grid.lambdas(), "mse", grid.mse())));
    calibration.model().single().ifPresent(single -> addCoefficients(single, fields));
    calibration.domains().own().ifPresent(domain -> addDomain(domain, fields));
    result.training().ifPresent(training -> addTraining(training, fields));
    return fields;
  }

  private void addCoefficients(Regression model, Map<String, Object> fields) {
    if (!model.curves().isEmpty()) {
      fields.put("curves", new CurveData(result, model).byResponse());
    }
    List<String> names = model.coefficientNames(result.calibration().variables().predictors());
    if (names.isEmpty()) {
      return;
    }
    UnaryOperator<double[]> named =
        all -> Arrays.copyOfRange(all, all.length - names.size(), all.length);
    fields.put("coefficientNames", names);
    fields.put("coefficients", Arrays.stream(model.linear().coefficients()).map(named).toList());
    fields.put("margins", margins().map(named).toList());
    fields.put("preprocessed", !model.features().preprocessing().steps().isEmpty());
  }

  /** The half-widths of the coefficients' 95% intervals. There are none without the jackknife. */
  private Stream<double[]> margins() {
    Optional<Jackknife> jackknife = result.calibration().jackknife();
    if (jackknife.isEmpty() || result.assessment().isEmpty()) {
      return Stream.empty();
    }
    double quantile =
        TDistribution.of(result.assessment().get().folds() - 1).inverseCumulativeProbability(0.975);
    return Arrays.stream(jackknife.get().standardErrors())
        .map(errors -> Vectors.times(quantile, errors));
  }

  private void addDomain(ApplicabilityDomain domain, Map<String, Object> fields) {
    fields.put(
        "limits", Arrays.asList(Doubles.finite(domain.t2Limit()), Doubles.finite(domain.qLimit())));
    if (result.calibration().model().curves().isEmpty()) {
      fields.put(
          "loadings", Arrays.stream(domain.space().loadings()).limit(MOST_LOADINGS).toList());
    }
  }

  private static void addTraining(TrainingFigures training, Map<String, Object> fields) {
    TrainingRows rows = training.rows();
    ComponentFigures components = training.components();
    fields.put(
        "labels",
        rows.labels().isEmpty()
            ? Arrays.stream(rows.numbers()).mapToObj(row -> "row " + row).toList()
            : rows.labels());
    fields.put("observed", rows.observed());
    fields.put("predicted", rows.predicted());
    fields.put("novelty", rows.novelty());
    fields.put("vip", components.vip());
    fields.put("scores", Arrays.stream(components.scores()).limit(2).toList());
    fields.put("explainedX", components.explainedX());
    boolean isHeldOut = components.heldOutT2().length > 0;
    fields.put("distancesHeldOut", isHeldOut);
    fields.put("t2", isHeldOut ? components.heldOutT2() : components.t2());
    fields.put("q", isHeldOut ? components.heldOutQ() : components.q());
  }
}
