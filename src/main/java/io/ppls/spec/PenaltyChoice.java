package io.ppls.spec;

import static io.ppls.error.ErrorCode.INVALID_PENALTY;
import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.nonNegative;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Method;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PenaltyType;
import io.ppls.data.Stretch;
import io.ppls.design.Basis;
import io.ppls.error.JobException;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.DifferencePenalty;
import io.ppls.penalty.Penalty;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The penalty that a spec asks for, and that part of the spec with its defaults. */
record PenaltyChoice(Penalty penalty, double[] lambdas, PenaltySpec effective) {
  static final int DEFAULT_ORDER = 2;

  /** At higher orders, K's entries have more digits than a double holds. */
  static final int HIGHEST_ORDER = 20;

  private static final double SYMMETRY_TOLERANCE = 1e-10;

  static PenaltyChoice of(
      @Nullable PenaltySpec given, Method method, Basis basis, AxisChoice axes, Limits limits) {
    PenaltySpec spec = requireNonNullElse(given, new PenaltySpec());
    boolean curves = basis.drawsCurves();
    PenaltyType type =
        requireNonNullElse(spec.getType(), curves ? PenaltyType.DIFFERENCE : PenaltyType.NONE);
    if (type != PenaltyType.DIFFERENCE) {
      requireUnset(spec.getOrder(), "penalty.order", "the penalty DIFFERENCE");
    }
    if (type != PenaltyType.DIAGONAL && !(type == PenaltyType.DIFFERENCE && curves)) {
      requireUnset(
          spec.getWeights(), "penalty.weights", "the penalty DIAGONAL, and DIFFERENCE on splines");
    }
    if (type != PenaltyType.MATRIX) {
      requireUnset(spec.getMatrix(), "penalty.matrix", "the penalty MATRIX");
    }
    require(
        type != PenaltyType.CORRELATION || !curves,
        "CORRELATION weighs straight-line correlations, which say little about curves. Use DIFFERENCE with splines.");

    List<Double> grid = requireNonNullElse(spec.getLambdas(), defaultLambdas(type, method));
    require(!grid.isEmpty(), "penalty.lambdas is empty. Give at least one value, or leave it out.");
    withinLimit(grid.size(), limits.maxLambdas(), "lambdas", "limits.lambdas");
    double[] lambdas = nonNegative(grid, "penalty.lambdas");
    require(
        type != PenaltyType.NONE || Arrays.stream(lambdas).allMatch(lambda -> lambda == 0),
        "penalty.lambdas has no effect with the penalty NONE. Set penalty.type (for spectra, DIFFERENCE or --smooth).");

    int order = atLeast(0, spec.getOrder(), DEFAULT_ORDER, "penalty.order");
    int size = basis.size();
    Penalty penalty =
        switch (type) {
          case NONE -> new Penalty.None();
          case CORRELATION -> new Penalty.Correlation();
          case MATRIX -> new Penalty.Fixed(matrix(spec.getMatrix(), axes.order(), size));
          case DIAGONAL ->
              new Penalty.Fixed(DifferencePenalty.of(0, size, weights(spec, axes.order())));
          case DIFFERENCE -> new Penalty.Fixed(differences(order, spec, basis, axes));
        };
    Integer effectiveOrder = type == PenaltyType.DIFFERENCE ? order : null;
    return new PenaltyChoice(
        penalty,
        lambdas,
        new PenaltySpec(type, grid, effectiveOrder, spec.getWeights(), spec.getMatrix()));
  }

  private static List<Double> defaultLambdas(PenaltyType type, Method method) {
    if (type == PenaltyType.NONE) {
      return List.of(0.0);
    }
    if (method == Method.LEAST_SQUARES) {
      return List.of(1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4);
    }
    if (type != PenaltyType.DIFFERENCE) {
      return List.of(0.0, 0.1, 1.0, 10.0, 100.0, 1e3);
    }
    return List.of(0.0, 1.0, 10.0, 100.0, 1e3, 1e4, 1e6);
  }

  /** Differences run along each predictor's splines, or else along each stretch of the spectrum. */
  private static BandMatrix differences(int order, PenaltySpec spec, Basis basis, AxisChoice axes) {
    boolean curves = basis.drawsCurves();
    int length = curves ? basis.size() : Stretch.longest(axes.stretches());
    require(order <= HIGHEST_ORDER, "penalty.order is %d. Use at most %d.", order, HIGHEST_ORDER);
    require(
        order < length,
        "Differences of order %d need more than %d %s. Lower penalty.order.",
        order,
        length,
        curves ? "splines per predictor" : "predictors");
    return curves
        ? DifferencePenalty.of(order, length, weights(spec, axes.order()))
        : DifferencePenalty.along(order, axes.stretches(), axes.order().length);
  }

  /** The spec lists weights in its own order of predictors, which the axes may have changed. */
  private static double[] weights(PenaltySpec spec, int[] order) {
    int predictors = order.length;
    if (spec.getWeights() == null) {
      return Vectors.filled(predictors, 1);
    }
    require(
        spec.getWeights().size() == predictors,
        "penalty.weights has %d values, but there are %d predictors. Give one for each.",
        spec.getWeights().size(),
        predictors);
    for (double weight : spec.getWeights()) {
      if (!(weight >= 0 && Double.isFinite(weight))) {
        throw new JobException(
            INVALID_PENALTY,
            "penalty.weights holds %s, which makes the penalty indefinite. Use finite numbers, 0 or more.",
            weight);
      }
    }
    return Vectors.pick(Doubles.array(spec.getWeights()), order);
  }

  private static BandMatrix matrix(@Nullable List<List<Double>> given, int[] order, int blockSize) {
    int size = order.length * blockSize;
    if (given == null
        || given.size() != size
        || given.stream().anyMatch(row -> row.size() != size)) {
      throw new JobException(
          INVALID_PENALTY,
          "penalty.matrix must be %d by %d: one row and column per design column.",
          size,
          size);
    }
    double[][] matrix = Doubles.arrays(given);
    if (!Matrices.isFinite(matrix)) {
      throw new JobException(
          INVALID_PENALTY, "penalty.matrix holds NaN or infinity. Use finite numbers.");
    }
    double largest =
        Arrays.stream(matrix).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElse(0);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        if (Math.abs(matrix[i][j] - matrix[j][i]) > SYMMETRY_TOLERANCE * largest) {
          throw new JobException(
              INVALID_PENALTY,
              "penalty.matrix is not symmetric: row %d, column %d is %s, but row %d, column %d is %s. Make them equal.",
              i + 1,
              j + 1,
              matrix[i][j],
              j + 1,
              i + 1,
              matrix[j][i]);
        }
      }
    }
    int[] columns =
        IntStream.range(0, size)
            .map(j -> order[j / blockSize] * blockSize + j % blockSize)
            .toArray();
    boolean moved = IntStream.range(0, size).anyMatch(j -> columns[j] != j);
    return BandMatrix.lowerTriangleOf(
        moved ? Matrices.of(size, i -> Vectors.pick(matrix[columns[i]], columns)) : matrix);
  }
}
