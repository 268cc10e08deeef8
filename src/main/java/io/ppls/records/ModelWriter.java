package io.ppls.records;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.avro.CategoryLevels;
import io.ppls.avro.Extrapolation;
import io.ppls.avro.FittedStep;
import io.ppls.avro.Kernel;
import io.ppls.avro.Model;
import io.ppls.avro.PreprocessingType;
import io.ppls.avro.Splines;
import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Series;
import io.ppls.data.Stretch;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.Components;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Jackknife;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Vectors;
import io.ppls.model.BlendedModel;
import io.ppls.model.FeatureMap;
import io.ppls.model.FittedModel;
import io.ppls.model.Member;
import io.ppls.preprocessing.LearnedStep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a fitted model as its Avro record. {@link ModelReader} is the way back. */
public final class ModelWriter {
  private ModelWriter() {}

  public static Model write(
      FittedModel fitted, Dataset data, List<Series> axes, Diagnosis diagnosis) {
    Model model = withFeatures(bare(data, axes, diagnosis.ranges()), fitted);
    Jackknife jackknife = diagnosis.jackknife();
    if (jackknife != null) {
      model.setStandardErrors(lists(jackknife.standardErrors()));
      model.setTValues(lists(jackknife.tValues()));
      model.setPValues(lists(jackknife.pValues()));
    }
    Components components = diagnosis.components();
    if (diagnosis.hasQ()) {
      ApplicabilityDomain own = diagnosis.novelty().orElseThrow().domain();
      model.setProjection(DomainRecords.write(own.space(), own.t2Limit(), own.qLimit()));
      model.setDomain(new io.ppls.avro.Domain(List.of(), null, own.limit()));
      return model;
    }
    if (components != null) {
      model.setProjection(
          DomainRecords.write(
              components.space(), components.t2Limit().orElse(Double.NaN), Double.NaN));
    }
    diagnosis.novelty().ifPresent(found -> model.setDomain(DomainRecords.write(found.domain())));
    return model;
  }

  /** With members, it has no coefficients of its own, so a reader of format 1 refuses it. */
  public static Model write(
      BlendedModel blend, Dataset data, List<Series> axes, ColumnSummary ranges) {
    Model model = bare(data, axes, ranges);
    Optional<FittedModel> one = blend.asOne();
    if (one.isPresent()) {
      return withFeatures(model, one.get());
    }
    model.setFillValues(list(blend.filling().fillValues()));
    model.setCategories(categories(blend.members().get(0).model().features().terms()));
    model.setMembers(
        blend.members().stream().map(member -> member(member, blend.predictors())).toList());
    model.setTrainingRows(blend.trainingRows().length == 0 ? null : lists(blend.trainingRows()));
    return model;
  }

  private static Model bare(Dataset data, List<Series> axes, ColumnSummary ranges) {
    Model model = new Model();
    Stream.of(
            "intercepts",
            "coefficients",
            "standardErrors",
            "tValues",
            "pValues",
            "preprocessing",
            "knots")
        .forEach(field -> model.put(field, List.of()));
    model.setPredictors(data.predictors().names());
    model.setResponses(data.responses().names());
    model.setAxes(AxisRecords.write(axes));
    model.setMinimums(list(ranges.minimums()));
    model.setMaximums(list(ranges.maximums()));
    return model;
  }

  private static Model withFeatures(Model model, FittedModel fitted) {
    FeatureMap features = fitted.features();
    List<Spline> splines = features.terms().splines();
    model.setIntercepts(list(fitted.intercepts()));
    model.setCoefficients(lists(fitted.coefficients()));
    model.setFillValues(list(features.preprocessing().fillValues()));
    model.setPreprocessing(steps(features.preprocessing().steps(), features.terms().predictors()));
    model.setKnots(splines.stream().map(spline -> list(spline.knots())).toList());
    model.setSplines(splines.isEmpty() ? null : splines(splines));
    model.setCategories(categories(features.terms()));
    model.setKernel(features.kernel() == null ? null : kernel(features.kernel()));
    return model;
  }

  private static io.ppls.avro.Member member(Member member, int predictors) {
    Model parts = withFeatures(new Model(), member.model());
    if (parts.getKernel() != null) {
      parts.getKernel().setPoints(List.of());
    }

    return new io.ppls.avro.Member(
        member.name(),
        member.takesAll(predictors) ? null : Arrays.stream(member.predictors()).boxed().toList(),
        parts.getPreprocessing(),
        parts.getKnots(),
        parts.getSplines(),
        parts.getKernel(),
        parts.getIntercepts(),
        parts.getCoefficients());
  }

  private static @Nullable List<CategoryLevels> categories(Terms terms) {
    return terms.categories().isEmpty()
        ? null
        : terms.categories().stream()
            .map(
                category ->
                    new CategoryLevels(category.name(), category.levels(), list(category.shares())))
            .toList();
  }

  /** A marker precedes steps on another stretch. A reader of format 1 refuses it, as it should. */
  public static List<FittedStep> steps(List<LearnedStep> learned, int predictors) {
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
}
