package io.ppls.records;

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
import io.ppls.design.Indicators;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.error.JobException;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.BlendedModel;
import io.ppls.model.FeatureMap;
import io.ppls.model.FittedModel;
import io.ppls.model.Member;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.Step;
import io.ppls.preprocessing.StepType;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads a model from its Avro record, checking that the parts fit together. */
public final class ModelReader {
  private ModelReader() {}

  /** An ordinary model is read as a blend of itself alone. */
  public static BlendedModel read(Model model, Compute compute) {
    int predictors = model.getPredictors().size();
    List<Indicators> categories =
        requireNonNullElse(model.getCategories(), List.<CategoryLevels>of()).stream()
            .map(ModelReader::indicators)
            .toList();
    require(
        predictors + categories.size() > 0 && !model.getResponses().isEmpty(),
        "predictors and responses");
    vector(model.getMinimums(), predictors, "minimums");
    vector(model.getMaximums(), predictors, "maximums");
    LearnedPreprocessing filling =
        new LearnedPreprocessing(
            vector(
                model.getFillValues(),
                model.getFillValues().isEmpty() ? 0 : predictors,
                "fillValues"),
            List.of());
    List<List<Double>> stored = requireNonNullElse(model.getTrainingRows(), List.of());
    double[][] rows = matrix(stored, stored.size(), predictors + categories.size(), "trainingRows");
    List<io.ppls.avro.Member> members =
        model.getMembers() != null
            ? model.getMembers()
            : List.of(
                new io.ppls.avro.Member(
                    "",
                    null,
                    model.getPreprocessing(),
                    model.getKnots(),
                    model.getSplines(),
                    model.getKernel(),
                    model.getIntercepts(),
                    model.getCoefficients()));
    require(!members.isEmpty(), "members");
    return new BlendedModel(
        predictors,
        filling,
        members.stream().map(member -> member(member, model, categories, rows, compute)).toList(),
        rows);
  }

  private static Member member(
      io.ppls.avro.Member stored,
      Model model,
      List<Indicators> categories,
      double[][] rows,
      Compute compute) {
    int all = model.getPredictors().size();
    int[] predictors =
        stored.getPredictors() == null
            ? IntStream.range(0, all).toArray()
            : stored.getPredictors().stream().mapToInt(Integer::intValue).toArray();
    require(Arrays.stream(predictors).allMatch(j -> j >= 0 && j < all), "members");
    FeatureMap design =
        new FeatureMap(
            preprocessing(stored.getPreprocessing(), predictors.length),
            new Terms(predictors.length, splines(stored, predictors.length), categories),
            null);
    KernelMap kernel =
        stored.getKernel() == null ? null : kernel(stored.getKernel(), design.columns());
    if (kernel != null && rows.length > 0) {
      kernel = kernel.on(design.apply(Member.inputs(rows, predictors, all), compute));
    }
    FeatureMap features = new FeatureMap(design.preprocessing(), design.terms(), kernel);
    int responses = model.getResponses().size();
    return new Member(
        stored.getName(),
        predictors,
        new FittedModel(
            features,
            vector(stored.getIntercepts(), responses, "intercepts"),
            matrix(stored.getCoefficients(), responses, features.columns(), "coefficients")));
  }

  public static ScoreSpace read(Projection projection, int columns) {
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

  public static LearnedPreprocessing preprocessing(List<FittedStep> all, int predictors) {
    List<LearnedStep> steps = new ArrayList<>();
    Stretch current = new Stretch(0, predictors);
    for (FittedStep stored : all) {
      if (stored.getType() == PreprocessingType.STRETCH) {
        current = stretch(requireNonNullElse(stored.getOptions(), Map.of()), predictors);
      } else {
        steps.add(step(stored, current));
      }
    }
    return new LearnedPreprocessing(new double[0], steps);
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

  private static List<Spline> splines(io.ppls.avro.Member model, int predictors) {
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

  public static double[][] matrix(List<List<Double>> values, int rows, int columns, String part) {
    require(values.size() == rows, part);
    return Matrices.of(rows, i -> vector(values.get(i), columns, part));
  }

  private static double[] vector(List<Double> values, int length, String part) {
    double[] vector = Doubles.array(values);
    require(vector.length == length && Vectors.isFinite(vector), part);
    return vector;
  }

  public static void require(boolean holds, String part) {
    if (!holds) {
      throw damaged(part);
    }
  }

  private static JobException damaged(String part) {
    return new JobException(
        INVALID_MODEL, "The model is damaged, in its %s. Fit it again, or restore the file.", part);
  }
}
