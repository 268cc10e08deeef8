package io.ppls.engine;

import io.ppls.engine.FitSettings.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Picks the route by estimated time. The unit is one multiply-add inside a matrix product; the
 * constants say what other kinds of work cost beside that.
 */
final class Planner {
  /** A multiply-add of a dot product, which waits on the cache. */
  private static final double STREAMED = 5;

  /** A multiply-add on a sparse row, or in a banded solve. */
  private static final double SCALAR = 16;

  /** Packing or transposing one value. */
  private static final double PACKED = 8;

  /** Reading one value from memory into a slab. */
  private static final double EXPANDED = 24;

  /** Routes that need more than this, and more than the direct one, are passed over. */
  private static final double AMPLE_BYTES = 256e6;

  private final Shape shape;
  private final FitSettings settings;
  private final double rows;
  private final double columns;
  private final double nonZeros;

  Planner(Shape shape) {
    this.shape = shape;
    this.settings = shape.settings();
    this.rows = shape.rows();
    this.columns = shape.columns();
    this.nonZeros = shape.nonZerosPerRow();
  }

  List<Route> possibleRoutes() {
    if (settings.isKernel()) {
      return List.of(Route.DUAL);
    }
    boolean needsWeights = settings.blockSelection() || settings.method() == Method.LEAST_SQUARES;
    return Arrays.stream(Route.values())
        .filter(route -> route != Route.DUAL || !needsWeights)
        .toList();
  }

  Route best() {

    double affordable = AMPLE_BYTES + 2 * Footprint.bytes(shape, Route.DIRECT, 1);
    return possibleRoutes().stream()
        .filter(route -> settings.isKernel() || Footprint.bytes(shape, route, 1) <= affordable)
        .min(Comparator.comparingDouble(this::cost))
        .orElseThrow();
  }

  double cost(Route route) {
    double alone = Math.min(shape.splits(), foldsAlone());
    double sharing = shape.splits() - alone;
    boolean mends = route.needsGram() && sharing > 0 && alone > 0;
    double movedShare = mends ? Math.min(1, 4.0 * shape.repeats() / alone) : 1;
    return (sharing > 0 ? setUp(route, sharing, 1) + trials(route, sharing) : 0)
        + alone * (setUp(route.alone(), 1, movedShare) + trials(route.alone(), 1));
  }

  /** How many folds learn a design of their own. */
  private double foldsAlone() {
    if (Workspaces.learnsPerFold(settings.steps())) {
      return shape.splits();
    }
    if (!settings.isSpline() || shape.folds() == 0) {
      return 0;
    }
    double keepsAllEnds = Math.pow(1 - 1.0 / shape.folds(), 2.0 * shape.predictors());
    return shape.repeats() * shape.folds() * (1 - keepsAllEnds);
  }

  /** The work that so many splits share, with the share of the Gram matrix that is built anew. */
  private double setUp(Route route, double splits, double gramShare) {
    double scan = rows * nonZeros * EXPANDED;
    double gram = rows * nonZeros * (nonZeros / 2 * rate(Double.POSITIVE_INFINITY) + PACKED);
    double matrix = columns * columns * EXPANDED;
    boolean keeps = Workspace.keepsFolds(route, shape.folds(), shape.rows(), shape.columns());
    double gramPasses = splits == 1 ? gramShare : shape.repeats() + (keeps ? 0 : 1);
    double kernels = shape.lambdas() * (settings.sharesKernel() ? 1 : splits);
    double perKernelRow =
        settings.isSpline()
            ? rows * nonZeros * STREAMED + (2 * shape.penaltyValues() + columns) * PACKED
            : (rows / 2 + 16) * columns + solve() / 2;
    return switch (route) {
      case DIRECT -> 2 * scan;
      case GRAM -> scan + gram * gramPasses + 3 * splits * matrix;
      case DOWNDATED -> 3 * scan + gram + matrix;
      case DUAL -> 2 * scan + kernels * (scan + rows * (perKernelRow + rows * EXPANDED));
    };
  }

  /** The recurrence and the held-out scores, for so many splits at every lambda. */
  private double trials(Route route, double splits) {
    double count = splits * shape.lambdas();
    double steps =
        settings.method() == Method.LEAST_SQUARES
            ? Math.min(columns, rows + 50)
            : settings.components();
    double sharing =
        switch (route) {
          case DUAL -> splits * shape.responses();
          case GRAM -> shape.lambdas();
          case DOWNDATED, DIRECT -> count;
        };
    double together = Math.min(sharing, shape.batchSize(route));
    double product =
        switch (route) {
          case DIRECT -> 2 * rows * (nonZeros * rate(together) + SCALAR);
          case GRAM -> columns * columns * denseRate(together);
          case DOWNDATED ->
              columns * columns * denseRate(together)
                  + 3 * shape.heldOutRows() * nonZeros * rate(shape.lambdas());
          case DUAL -> rows * rows * denseRate(together) * shape.responses();
        };
    double length = route == Route.DUAL ? rows : columns;
    double vectors = length * (steps + 12) * STREAMED;
    double rest =
        route == Route.DUAL
            ? 0
            : shape.responses() * solve() + shape.heldOutRows() * nonZeros * rate(steps);
    double lanczos =
        settings.method() == Method.PCR
            ? (3 * steps + 20) * product * denseRate(1) / denseRate(together)
            : 0;
    return count * (steps * (product + vectors + rest) + lanczos);
  }

  private double solve() {
    return 2 * shape.penaltyValues() * SCALAR;
  }

  /** What a multiply-add with the design costs when so many vectors share it. */
  private double rate(double together) {
    return settings.isSpline() ? SCALAR : denseRate(together);
  }

  private static double denseRate(double together) {
    return together < 4 ? STREAMED : 1 + PACKED / together;
  }
}
