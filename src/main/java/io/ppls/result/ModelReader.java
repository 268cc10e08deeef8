package io.ppls.result;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.CategoryLevels;
import io.ppls.avro.FittedStep;
import io.ppls.avro.Kernel;
import io.ppls.avro.Model;
import io.ppls.avro.PreprocessingType;
import io.ppls.avro.Projection;
import io.ppls.avro.Splines;
import io.ppls.data.Stretch;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.error.JobException;
import io.ppls.features.FeatureMap;
import io.ppls.features.FittedModel;
import io.ppls.features.Indicators;
import io.ppls.features.KernelFunction;
import io.ppls.features.KernelMap;
import io.ppls.features.LearnedPreprocessing;
import io.ppls.features.LearnedStep;
import io.ppls.features.Metric;
import io.ppls.features.Spline;
import io.ppls.features.Step;
import io.ppls.features.StepType;
import io.ppls.features.Terms;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads a model from its Avro record, checking that the parts fit together. */
final class ModelReader {
  private ModelReader() {}

  static FittedModel read(Model model) {
    int predictors = model.getPredictors().size();
    int responses = model.getResponses().size();
    List<CategoryLevels> categories = requireNonNullElse(model.getCategories(), List.of());
    require(predictors + categories.size() > 0 && responses > 0, "predictors and responses");
    vector(model.getMinimums(), predictors, "minimums");
    vector(model.getMaximums(), predictors, "maximums");
    Terms terms =
        new Terms(
            predictors,
            splines(model, predictors),
            categories.stream().map(ModelReader::indicators).toList());
    FeatureMap features =
        new FeatureMap(
            preprocessing(model, predictors),
            terms,
            model.getKernel() == null ? null : kernel(model.getKernel(), terms.columns()));
    return new FittedModel(
        features,
        vector(model.getIntercepts(), responses, "intercepts"),
        matrix(model.getCoefficients(), responses, features.columns(), "coefficients"));
  }

  static ScoreSpace read(Projection projection, int columns) {
    int count = projection.getRotation().size();
    return new ScoreSpace(
        vector(projection.getCenter(), columns, "center"),
        vector(projection.getScales(), columns, "scales"),
        matrix(projection.getRotation(), count, columns, "rotation"),
        matrix(
            projection.getLoadings(),
            projection.getLoadings().isEmpty() ? 0 : count,
            columns,
            "loadings"),
        vector(projection.getScoreVariances(), count, "scoreVariances"));
  }

  private static LearnedPreprocessing preprocessing(Model model, int predictors) {
    List<LearnedStep> steps = new ArrayList<>();
    Stretch current = new Stretch(0, predictors);
    for (FittedStep stored : model.getPreprocessing()) {
      if (stored.getType() == PreprocessingType.STRETCH) {
        current = stretch(requireNonNullElse(stored.getOptions(), Map.of()), predictors);
      } else {
        steps.add(step(stored, current));
      }
    }
    List<Double> fillValues = model.getFillValues();
    return new LearnedPreprocessing(
        vector(fillValues, fillValues.isEmpty() ? 0 : predictors, "fillValues"), steps);
  }

  private static Stretch stretch(Map<String, Double> options, int predictors) {
    double first = options.getOrDefault("first", Double.NaN);
    double count = options.getOrDefault("count", Double.NaN);
    require(first >= 0 && count >= 1 && first + count <= predictors, "stretches");
    return new Stretch((int) first, (int) count);
  }

  private static LearnedStep step(FittedStep stored, Stretch stretch) {
    Step step =
        new Step(
            StepType.valueOf(stored.getType().name()),
            requireNonNullElse(stored.getOptions(), Map.of()));
    int window = stored.getFilter().size();
    double[] reference = vector(stored.getReference(), stored.getReference().size(), "reference");
    return LearnedStep.restore(
            step, stretch, reference, matrix(stored.getFilter(), window, window, "filter"))
        .orElseThrow(() -> damaged("preprocessing"));
  }

  private static Indicators indicators(CategoryLevels category) {
    require(!category.getLevels().isEmpty(), "categories");
    return new Indicators(
        category.getName(),
        category.getLevels(),
        vector(category.getShares(), category.getLevels().size(), "shares"));
  }

  private static List<Spline> splines(Model model, int predictors) {
    Splines splines = model.getSplines();
    if (splines == null) {
      return List.of();
    }
    require(splines.getDegree() >= 0 && splines.getSize() > splines.getDegree(), "splines");
    boolean even = !splines.getLower().isEmpty();
    Spline.Shape shape =
        new Spline.Shape(
            splines.getSize(),
            splines.getDegree(),
            Spline.Tails.valueOf(splines.getExtrapolation().name()),
            even ? Spline.Spacing.EVEN : Spline.Spacing.QUANTILES);
    if (!even) {
      return Arrays.stream(
              matrix(model.getKnots(), predictors, shape.size() + shape.degree() + 1, "knots"))
          .map(knots -> Spline.onKnots(knots, shape).orElseThrow(() -> damaged("knots")))
          .toList();
    }
    double[] lower = vector(splines.getLower(), predictors, "lower");
    double[] upper = vector(splines.getUpper(), predictors, "upper");
    require(IntStream.range(0, predictors).allMatch(j -> lower[j] <= upper[j]), "spline ranges");
    return IntStream.range(0, predictors)
        .mapToObj(j -> Spline.even(lower[j], upper[j], shape))
        .toList();
  }

  private static KernelMap kernel(Kernel kernel, int predictors) {
    double[][] factor = Doubles.arrays(kernel.getFactor());
    require(
        factor.length == predictors
            && IntStream.range(0, predictors)
                .allMatch(i -> factor[i].length > 0 && factor[i].length <= i + 1),
        "factor");
    require((kernel.getDegree() == null) != (kernel.getGamma() == null), "kernel");
    return new KernelMap(
        kernel.getDegree() != null
            ? new KernelFunction.Polynomial(kernel.getDegree())
            : new KernelFunction.Gaussian(requireNonNull(kernel.getGamma())),
        vector(kernel.getCenter(), predictors, "center"),
        new Metric(vector(kernel.getScales(), predictors, "scales"), new BandCholesky(factor)),
        matrix(kernel.getPoints(), kernel.getPoints().size(), predictors, "points"));
  }

  private static double[][] matrix(List<List<Double>> values, int rows, int columns, String part) {
    require(values.size() == rows, part);
    return Matrices.of(rows, i -> vector(values.get(i), columns, part));
  }

  private static double[] vector(List<Double> values, int length, String part) {
    double[] vector = Doubles.array(values);
    require(vector.length == length && Vectors.isFinite(vector), part);
    return vector;
  }

  private static void require(boolean holds, String part) {
    if (!holds) {
      throw damaged(part);
    }
  }

  private static JobException damaged(String part) {
    return new JobException(
        INVALID_MODEL, "The model is damaged, in its %s. Fit it again, or restore the file.", part);
  }
}
