package io.ppls.plain;

import static io.ppls.plain.Dense.column;
import static io.ppls.plain.Dense.dot;
import static io.ppls.plain.Dense.matrix;
import static io.ppls.plain.Dense.plus;
import static io.ppls.plain.Dense.rows;
import static io.ppls.plain.Dense.times;
import static io.ppls.plain.Dense.transpose;
import static io.ppls.plain.Dense.vector;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PenaltyType;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Follows the definitions in docs/methods.md step by step. It fits every fold and lambda from
 * scratch, on dense matrices.
 *
 * @param spec with its defaults filled in
 * @param sample whose weights must be whole numbers: each row is copied as often as it weighs
 */
public record PlainFit(FitSpec spec, Sample sample, Algorithm algorithm) {
  /** Which of the paper's equivalent algorithms fits PLS. */
  public enum Algorithm {
    NIPALS,
    KERNEL,
    CONJUGATE_GRADIENTS
  }

  /**
   * What one training set gives, for each component count less 1.
   *
   * @param predictions [count][row][response], for all rows
   * @param coefficients [count][design column][response], in the data's units
   */
  public record Path(double[][][] predictions, double[][][] coefficients) {}

  public PlainFit(FitSpec spec, Sample sample) {
    this(spec, sample, Algorithm.NIPALS);
  }

  /** [count][row][response]. */
  public double[][][] heldOut(int[] foldOfRow, double lambda) {
    double[][] x = sample.x();
    double[][][] predictions = new double[spec.getMaxComponents()][x.length][];
    for (int fold : Arrays.stream(foldOfRow).distinct().toArray()) {
      Path path =
          fit(IntStream.range(0, x.length).filter(row -> foldOfRow[row] != fold).toArray(), lambda);
      for (int row : IntStream.range(0, x.length).filter(row -> foldOfRow[row] == fold).toArray()) {
        for (int a = 0; a < predictions.length; a++) {
          predictions[a][row] = path.predictions[a][row];
        }
      }
    }
    return predictions;
  }

  /** [count][response]. */
  public double[][] mse(int[] foldOfRow, double lambda) {
    double[][][] predictions = heldOut(foldOfRow, lambda);
    double[][] y = sample.y();
    int[] all = copies(IntStream.range(0, y.length).toArray());
    return matrix(
        predictions.length,
        y[0].length,
        (a, r) -> {
          double[] errors = plus(column(rows(y, all), r), -1, column(rows(predictions[a], all), r));
          return dot(errors, errors) / errors.length;
        });
  }

  public Path refit(double lambda) {
    return fit(IntStream.range(0, sample.x().length).toArray(), lambda);
  }

  public Path fit(int[] trainingRows, double lambda) {
    double[][] x = sample.x();
    double[][] y = sample.y();
    int[] training = copies(trainingRows);
    double[][] numeric = expand(PlainPreprocessing.apply(spec, x, training), training);
    int width = numeric[0].length;
    double[][] design = PlainCategories.append(numeric, sample.levels(), training);
    double[] deviations = scales(rows(design, training), spec.getScale() && !isSpline());
    double[] xScales = vector(deviations.length, j -> j < width ? deviations[j] : 1);
    double[] yScales = scales(rows(y, training), spec.getScaleResponses());
    double[][] z = standardise(design, training, xScales);
    double[][] targets = rows(standardise(y, training, yScales), training);
    double[][] k = roughness(rows(z, training), width, targets);
    double[][] penalty =
        matrix(
            xScales.length,
            xScales.length,
            (i, j) -> i < width && j < width ? lambda * k[i][j] : 0);
    double[][] features = isKernel() ? kernelFeatures(z, training, penalty) : z;
    double[][][] betas =
        solve(
            rows(features, training),
            targets,
            isKernel() ? new double[features[0].length][features[0].length] : penalty);

    double[] yMeans = vector(yScales.length, r -> Dense.mean(column(rows(y, training), r)));
    double[][][] predictions = new double[betas.length][][];
    double[][][] coefficients = new double[betas.length][][];
    for (int a = 0; a < betas.length; a++) {
      double[][] beta = betas[a];
      double[][] scaled = times(features, beta);
      predictions[a] =
          matrix(x.length, yScales.length, (i, r) -> yMeans[r] + yScales[r] * scaled[i][r]);
      coefficients[a] =
          isKernel()
              ? beta
              : matrix(beta.length, yScales.length, (j, r) -> beta[j][r] * yScales[r] / xScales[j]);
    }
    return new Path(predictions, coefficients);
  }

  private int[] copies(int[] rows) {
    double[] weights = sample.weights();
    return Arrays.stream(rows)
        .flatMap(
            row ->
                IntStream.generate(() -> row).limit(weights.length == 0 ? 1 : (int) weights[row]))
        .toArray();
  }

  private double[][][] solve(double[][] z, double[][] targets, double[][] penalty) {
    int count = spec.getMaxComponents();
    if (spec.getMethod() == Method.LEAST_SQUARES) {
      return new double[][][] {PaperAlgorithms.leastSquares(z, targets, penalty)};
    }
    double[][] unwhiten =
        transpose(Dense.inverseFactor(plus(Dense.identity(penalty.length), 1, penalty)));
    if (spec.getMethod() == Method.PLS) {
      double[][] m = times(unwhiten, transpose(unwhiten));
      return switch (algorithm) {
        case NIPALS ->
            PaperAlgorithms.nipals(
                z, targets, m, count, spec.getBlockSelection() ? this::heaviestBlock : w -> w);
        case KERNEL -> PaperAlgorithms.kernel(z, targets, m, count);
        case CONJUGATE_GRADIENTS -> PaperAlgorithms.conjugateGradients(z, targets, m, count);
      };
    }
    double[][] whitened = times(z, unwhiten);
    double[][][] betas =
        spec.getMethod() == Method.PCR
            ? PaperAlgorithms.pcr(whitened, targets, count)
            : PaperAlgorithms.simpls(whitened, targets, count);
    return Arrays.stream(betas).map(beta -> times(unwhiten, beta)).toArray(double[][][]::new);
  }

  private double[][] expand(double[][] predictors, int[] training) {
    if (!isSpline()) {
      return predictors;
    }
    BasisSpec basis = spec.getBasis();
    List<PlainSplines> splines =
        Arrays.stream(transpose(rows(predictors, training)))
            .map(values -> PlainSplines.of(values, basis))
            .toList();
    return Arrays.stream(predictors)
        .map(
            row ->
                IntStream.range(0, row.length)
                    .mapToObj(j -> splines.get(j).evaluate(row[j]))
                    .flatMapToDouble(Arrays::stream)
                    .toArray())
        .toArray(double[][]::new);
  }

  private double[][] roughness(double[][] z, int columns, double[][] targets) {
    PenaltySpec penalty = spec.getPenalty();

    int block = isSpline() || penalty.getType() == PenaltyType.DIAGONAL ? blockSize() : columns;
    return switch (penalty.getType()) {
      case NONE -> new double[columns][columns];
      case MATRIX -> matrix(columns, columns, (i, j) -> penalty.getMatrix().get(i).get(j));
      case CORRELATION ->
          matrix(
              columns,
              columns,
              (i, j) -> i == j ? 1 / meanSquaredCorrelation(column(z, j), targets) - 1 : 0);
      case DIAGONAL, DIFFERENCE -> {
        double[][] d =
            differences(block, penalty.getType() == PenaltyType.DIAGONAL ? 0 : penalty.getOrder());
        double[][] k = times(transpose(d), d);
        IntToDoubleFunction weight =
            j -> penalty.getWeights() == null ? 1 : penalty.getWeights().get(j);
        yield matrix(
            columns,
            columns,
            (i, j) ->
                i / block == j / block
                    ? weight.applyAsDouble(i / block) * k[i % block][j % block]
                    : 0);
      }
    };
  }

  /** Explicit features whose inner products are the kernel's, centred on the training rows. */
  private double[][] kernelFeatures(double[][] z, int[] training, double[][] penalty) {
    double[][] u =
        times(z, transpose(Dense.inverseFactor(plus(Dense.identity(penalty.length), 1, penalty))));
    BasisSpec basis = spec.getBasis();
    double[][] k =
        matrix(
            z.length,
            z.length,
            (i, j) -> {
              double[] gap = plus(u[i], -1, u[j]);
              return basis.getGamma() == null
                  ? Math.pow(1 + dot(u[i], u[j]), basis.getDegree())
                  : Math.exp(-basis.getGamma() * dot(gap, gap));
            });
    Dense.Eigen eigen = Dense.eigen(k);
    int rank =
        (int)
            Arrays.stream(eigen.values())
                .filter(value -> value > 1e-14 * eigen.values()[0])
                .count();
    double[][] features =
        matrix(z.length, rank, (i, j) -> eigen.vectors()[j][i] * Math.sqrt(eigen.values()[j]));
    return standardise(features, training, vector(rank, j -> 1));
  }

  private double[] heaviestBlock(double[] w) {
    int[] sizes =
        IntStream.concat(
                IntStream.generate(this::blockSize).limit(sample.x()[0].length),
                Arrays.stream(sample.levels()).mapToInt(PlainCategories::count))
            .toArray();
    int[] ends = sizes.clone();
    Arrays.parallelPrefix(ends, Integer::sum);
    int best =
        IntStream.range(0, sizes.length)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    block ->
                        Arrays.stream(w, ends[block] - sizes[block], ends[block])
                            .map(v -> v * v)
                            .average()
                            .orElseThrow()))
            .orElseThrow();
    return vector(w.length, j -> j >= ends[best] - sizes[best] && j < ends[best] ? w[j] : 0);
  }

  private static double meanSquaredCorrelation(double[] z, double[][] targets) {
    return Arrays.stream(transpose(targets))
        .mapToDouble(t -> dot(z, t) * dot(z, t) / dot(z, z) / dot(t, t))
        .average()
        .orElseThrow();
  }

  private static double[][] differences(int size, int order) {
    if (order == 0) {
      return Dense.identity(size);
    }
    double[][] lower = differences(size, order - 1);
    return matrix(lower.length - 1, size, (i, j) -> lower[i][j] - lower[i + 1][j]);
  }

  private static double[] scales(double[][] training, boolean wanted) {
    return Arrays.stream(transpose(training))
        .mapToDouble(Dense::deviation)
        .map(sd -> wanted && sd > 0 ? sd : 1)
        .toArray();
  }

  private static double[][] standardise(double[][] values, int[] training, double[] scales) {
    double[] means =
        Arrays.stream(transpose(rows(values, training))).mapToDouble(Dense::mean).toArray();
    return matrix(values.length, means.length, (i, j) -> (values[i][j] - means[j]) / scales[j]);
  }

  private int blockSize() {
    return isSpline() ? spec.getBasis().getSize() : 1;
  }

  private boolean isSpline() {
    return spec.getBasis().getType() == BasisType.SPLINE;
  }

  private boolean isKernel() {
    return !isSpline() && spec.getBasis().getType() != BasisType.LINEAR;
  }
}
