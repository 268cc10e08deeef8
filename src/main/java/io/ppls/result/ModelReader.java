package io.ppls.result;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FittedStep;
import io.ppls.avro.Kernel;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.avro.Splines;
import io.ppls.error.JobException;
import io.ppls.features.Basis;
import io.ppls.features.FittedModel;
import io.ppls.features.KernelBasis;
import io.ppls.features.KernelFunction;
import io.ppls.features.Metric;
import io.ppls.features.RowTransform;
import io.ppls.features.SavitzkyGolay;
import io.ppls.features.ScoreSpace;
import io.ppls.features.Spline;
import io.ppls.features.SplineBasis;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a model from its Avro record, checking that the parts fit together. */
final class ModelReader {
  private ModelReader() {}

  static FittedModel read(Model model) {
    int predictors = model.getPredictors().size();
    int responses = model.getResponses().size();
    require(predictors > 0 && responses > 0, "predictors and responses");
    vector(model.getMinimums(), predictors, "minimums");
    vector(model.getMaximums(), predictors, "maximums");
    Basis basis = new Basis.Linear();
    int columns = predictors;
    if (model.getSplines() != null) {
      basis = splines(model.getSplines(), predictors);
      columns = predictors * model.getSplines().getSize();
    } else if (model.getKernel() != null) {
      basis = kernel(model.getKernel(), predictors);
      columns = model.getKernel().getPoints().size();
    }
    return new FittedModel(
        transforms(model, predictors),
        basis,
        vector(model.getIntercepts(), responses, "intercepts"),
        matrix(model.getCoefficients(), responses, columns, "coefficients"));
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

  private static List<RowTransform> transforms(Model model, int predictors) {
    List<RowTransform> transforms = new ArrayList<>();
    if (!model.getFillValues().isEmpty()) {
      transforms.add(
          new RowTransform.FillGaps(vector(model.getFillValues(), predictors, "fillValues")));
    }
    for (FittedStep step : model.getPreprocessing()) {
      int window = step.getFilter().size();
      transforms.add(
          switch (step.getType()) {
            case SNV -> new RowTransform.Snv();
            case MSC -> new RowTransform.Msc(vector(step.getReference(), predictors, "reference"));
            case SAVITZKY_GOLAY -> {
              require(window % 2 == 1 && window <= predictors, "filter");
              yield new SavitzkyGolay(matrix(step.getFilter(), window, window, "filter"));
            }
            case DETREND, EMSC, ALS_BASELINE, ABSORBANCE, STRETCH ->
                throw new JobException(INVALID_MODEL, "The model needs a later ppls.");
          });
    }
    return transforms;
  }

  private static Basis splines(Splines splines, int predictors) {
    require(splines.getDegree() >= 0 && splines.getSize() > splines.getDegree(), "splines");
    Spline.Shape shape =
        new Spline.Shape(
            splines.getSize(),
            splines.getDegree(),
            Spline.Tails.valueOf(splines.getExtrapolation().name()));
    double[] lower = vector(splines.getLower(), predictors, "lower");
    double[] upper = vector(splines.getUpper(), predictors, "upper");
    require(IntStream.range(0, predictors).allMatch(j -> lower[j] <= upper[j]), "spline ranges");
    return new SplineBasis(
        IntStream.range(0, predictors)
            .mapToObj(j -> new Spline(lower[j], upper[j], shape))
            .toList());
  }

  private static Basis kernel(Kernel kernel, int predictors) {
    double[][] factor = Doubles.arrays(kernel.getFactor());
    require(
        factor.length == predictors
            && IntStream.range(0, predictors)
                .allMatch(i -> factor[i].length > 0 && factor[i].length <= i + 1),
        "factor");
    require((kernel.getDegree() == null) != (kernel.getGamma() == null), "kernel");
    return new KernelBasis(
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
      throw new JobException(
          INVALID_MODEL,
          "The model is damaged, in its %s. Fit it again, or restore the file.",
          part);
    }
  }
}
