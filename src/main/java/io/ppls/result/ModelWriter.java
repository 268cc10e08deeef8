package io.ppls.result;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.avro.CategoryLevels;
import io.ppls.avro.Extrapolation;
import io.ppls.avro.FittedStep;
import io.ppls.avro.Kernel;
import io.ppls.avro.Model;
import io.ppls.avro.PreprocessingType;
import io.ppls.avro.Projection;
import io.ppls.avro.Splines;
import io.ppls.data.Dataset;
import io.ppls.data.Series;
import io.ppls.data.Stretch;
import io.ppls.diagnostics.Components;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Jackknife;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.features.FeatureMap;
import io.ppls.features.FittedModel;
import io.ppls.features.Indicators;
import io.ppls.features.KernelMap;
import io.ppls.features.LearnedStep;
import io.ppls.features.Spline;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;

/** Writes a fitted model as its Avro record. {@link ModelReader} is the way back. */
final class ModelWriter {
  private ModelWriter() {}

  static Model write(FittedModel fitted, Dataset data, List<Series> axes, Diagnosis diagnosis) {
    Model model = new Model();
    model.setPredictors(data.predictors().names());
    model.setAxes(Axes.write(axes));
    model.setResponses(data.responses().names());
    model.setIntercepts(list(fitted.intercepts()));
    model.setCoefficients(lists(fitted.coefficients()));
    model.setMinimums(list(diagnosis.ranges().minimums()));
    model.setMaximums(list(diagnosis.ranges().maximums()));
    Jackknife jackknife = diagnosis.jackknife();
    model.setStandardErrors(jackknife == null ? List.of() : lists(jackknife.standardErrors()));
    model.setTValues(jackknife == null ? List.of() : lists(jackknife.tValues()));
    model.setPValues(jackknife == null ? List.of() : lists(jackknife.pValues()));
    model.setProjection(
        diagnosis.components() == null
            ? null
            : projection(diagnosis.components(), diagnosis.qLimit()));

    FeatureMap features = fitted.features();
    model.setFillValues(list(features.preprocessing().fillValues()));
    model.setPreprocessing(steps(features.preprocessing().steps(), features.terms().predictors()));
    List<Spline> splines = features.terms().splines();
    model.setKnots(splines.stream().map(spline -> list(spline.knots())).toList());
    model.setSplines(splines.isEmpty() ? null : splines(splines));
    List<Indicators> categories = features.terms().categories();
    model.setCategories(
        categories.isEmpty()
            ? null
            : categories.stream()
                .map(
                    category ->
                        new CategoryLevels(
                            category.name(), category.levels(), list(category.shares())))
                .toList());
    model.setKernel(features.kernel() == null ? null : kernel(features.kernel()));
    return model;
  }

  /** A marker precedes steps on another stretch. A reader of format 1 refuses it, as it should. */
  private static List<FittedStep> steps(List<LearnedStep> learned, int predictors) {
    List<FittedStep> steps = new ArrayList<>();
    Stretch current = new Stretch(0, predictors);
    for (LearnedStep step : learned) {
      if (!step.stretch().equals(current)) {
        current = step.stretch();
        steps.add(
            new FittedStep(
                PreprocessingType.STRETCH,
                List.of(),
                List.of(),
                new TreeMap<>(
                    Map.of("first", (double) current.first(), "count", (double) current.count()))));
      }
      steps.add(step(step));
    }
    return steps;
  }

  /** A filter stands in for the options that made it. */
  private static FittedStep step(LearnedStep learned) {
    double[][] filter = learned.transform().filter();
    Map<String, Double> options = learned.step().options();
    return new FittedStep(
        PreprocessingType.valueOf(learned.step().type().name()),
        list(learned.reference()),
        lists(filter),
        filter.length > 0 || options.isEmpty() ? null : new TreeMap<>(options));
  }

  /**
   * Without ranges, a reader of format 1 refuses uneven knots, where it would take them as even.
   */
  private static Splines splines(List<Spline> splines) {
    Spline.Shape shape = splines.get(0).shape();
    List<Spline> even = shape.spacing() == Spline.Spacing.EVEN ? splines : List.of();
    return new Splines(
        shape.size(),
        shape.degree(),
        Extrapolation.valueOf(shape.tails().name()),
        even.stream().map(Spline::lower).toList(),
        even.stream().map(Spline::upper).toList());
  }

  private static Kernel kernel(KernelMap kernel) {
    int columns = kernel.center().length;
    double[] scales = Vectors.filled(columns, 1);
    kernel.metric().multiplyByScales(scales);
    BandCholesky factor = kernel.metric().factor();
    return new Kernel(
        kernel.function().storedDegree(),
        kernel.function().storedGamma(),
        list(kernel.center()),
        list(scales),
        factor == null ? Collections.nCopies(columns, List.of(1.0)) : lists(factor.rows()),
        lists(kernel.points()));
  }

  private static Projection projection(Components components, OptionalDouble qLimit) {
    ScoreSpace space = components.space();
    return new Projection(
        list(space.center()),
        list(space.scales()),
        lists(space.rotation()),
        lists(space.loadings()),
        list(space.variances()),
        components.t2Limit().isPresent() ? components.t2Limit().getAsDouble() : null,
        qLimit.isPresent() ? qLimit.getAsDouble() : null);
  }
}
