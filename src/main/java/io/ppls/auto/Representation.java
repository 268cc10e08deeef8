package io.ppls.auto;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Predictors;
import io.ppls.data.Stretch;
import io.ppls.data.Weights;
import io.ppls.design.Basis;
import io.ppls.design.Design;
import io.ppls.error.Numbers;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.kernel.Ranks;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.model.Stage;
import io.ppls.penalty.DifferencePenalty;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import io.ppls.preprocessing.Preprocessing;
import io.ppls.preprocessing.Step;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One way to look at the rows: preprocessed, expanded, scaled and smoothed. All of that is learned
 * once for the inner folds, since it never sees a response.
 *
 * @param spectra the stretches of a spectrum; none for a table
 * @param ticks what each column along those is called, such as its wavelength
 * @param lambda of the second differences along them, or along each curve
 */
record Representation(
    List<Step> steps,
    List<Stretch> spectra,
    List<String> ticks,
    Basis basis,
    double lambda,
    Columns scaling) {
  /** How the predictors are made comparable. */
  enum Columns {
    /** A spectrum is scaled as a whole, and any other predictor on its own. */
    SPECTRUM_WHOLE,
    /** Each wavelength is scaled too, so that weak bands count as much as strong ones. */
    EACH_SCALED,
    RANKED
  }

  /** With this scale, two levels lie as far apart as the ranks of a predictor with two values. */
  private static final double LEVEL_AMONG_RANKS = 4;

  /** The total variance that the columns beside a spectrum are scaled to. The spectrum's is 1. */
  private static final double BESIDE = 0.25;

  Representation(
      List<Step> steps, List<Stretch> spectra, List<String> ticks, Basis basis, double lambda) {
    this(steps, spectra, ticks, basis, lambda, Columns.SPECTRUM_WHOLE);
  }

  static Representation ofRanks(List<Step> steps) {
    return new Representation(steps, List.of(), List.of(), Basis.linear(), 0, Columns.RANKED);
  }

  /**
   * What was learned from some rows. Its inner products are the design's, under the metric.
   *
   * @param features the way from a row's inputs to its design row
   */
  record Learned(Pipeline features, Design design, Metric metric) {
    double[][] whitenedRows(Compute compute) {
      return design.whitenedRows(new double[0], metric, compute);
    }

    /** Takes weights on the design's rows, which are centred on its origin. */
    Regression linear(double intercept, double[] weights) {
      return new Regression(
          features(),
          Linear.ofOneResponse(intercept - Vectors.dot(design.origin(), weights), weights));
    }

    Regression onKernel(KernelMap kernel, Linear linear) {
      return new Regression(features().plus(new Stage.Kernel(kernel)), linear);
    }

    KernelMap kernel(KernelFunction function, double[][] points) {
      return new KernelMap(function, design.origin(), metric, points);
    }
  }

  Learned learn(Dataset data, Compute compute) {
    int[] rows = data.allRows();
    List<Stretch> stretches =
        spectra.isEmpty() ? List.of(new Stretch(0, data.predictors().count())) : spectra;
    Preprocessed done =
        Preprocessed.untouched(data, new Preprocessing(false, steps, stretches))
            .finish(rows, compute);
    if (scaling == Columns.RANKED) {
      return learnRanks(done.data(), Pipeline.of(done.done()), compute);
    }
    Design design = design(done.data(), compute);
    return new Learned(
        Pipeline.of(done.done(), design.terms()),
        design,
        new Metric(basis.ignoresUnits() ? null : scales(design, compute), factor(design, compute)));
  }

  int columns(Dataset data) {
    return basis.blocks(data).columns();
  }

  private Learned learnRanks(Dataset data, Pipeline before, Compute compute) {
    Predictors predictors = data.predictors();
    Ranks ranks = Ranks.learn(predictors, data.rowCount(), data.weights());
    Stage stage = new Stage.Rank(ranks);
    double[][] rows = stage.apply(Matrices.of(data.rowCount(), predictors::row), compute);
    Design design = design(data.withPredictors(predictors.withRows(rows)), compute);
    double[] scales =
        Vectors.of(design.columns(), j -> j < predictors.count() ? 1 : LEVEL_AMONG_RANKS);
    return new Learned(
        before.plus(stage).expanding(design.terms()), design, new Metric(scales, null));
  }

  private Design design(Dataset data, Compute compute) {
    return basis.learn(data, data.allRows(), ColumnSummary.of(data, data.allRows(), compute));
  }

  String name() {
    Stream<String> form =
        Stream.of(
                scaling == Columns.RANKED ? "ranks" : basis.inWords(),
                scaling == Columns.EACH_SCALED ? "scaled" : "",
                lambda > 0 ? "lambda " + Numbers.brief(lambda) : "")
            .filter(words -> !words.isEmpty());
    String name =
        Stream.concat(steps.stream().map(Step::inWords), form).collect(Collectors.joining(", "));
    return name.isEmpty() ? "raw" : name;
  }

  private double[] scales(Design design, Compute compute) {
    Weights weights = design.data().weights();
    double[] squares = new double[design.columns()];
    design.scan(
        design.data().allRows(),
        slab -> slab.addSquares(Vectors.pick(weights.values(), slab.rows()), squares),
        compute);
    Vectors.scale(1 / weights.total(), squares);
    int predictors = design.terms().predictors();
    int[] along = Stretch.positionsOf(spectra);
    double others = spectra.isEmpty() ? 1 : (predictors - along.length) / BESIDE;
    double spectrum = Vectors.sum(Vectors.pick(squares, along));
    double[] own = squares.clone();
    Arrays.setAll(squares, j -> j < predictors ? others * own[j] : 1);
    for (int j : along) {
      // The floor keeps a wavelength that varies only by rounding from being blown up.
      squares[j] =
          scaling == Columns.EACH_SCALED ? along.length * own[j] + 1e-12 * spectrum : spectrum;
    }
    return Vectors.of(squares.length, j -> squares[j] > 0 ? Math.sqrt(squares[j]) : 1);
  }

  private @Nullable BandCholesky factor(Design design, Compute compute) {
    if (lambda == 0) {
      return null;
    }
    int predictors = design.terms().predictors();
    BandMatrix roughness =
        basis.drawsCurves()
            ? DifferencePenalty.of(2, basis.size(), Vectors.filled(predictors, 1))
            : DifferencePenalty.along(2, spectra, predictors);
    return BandCholesky.ofIdentityPlus(lambda, roughness.padded(design.columns()), compute)
        .orElseThrow();
  }
}
