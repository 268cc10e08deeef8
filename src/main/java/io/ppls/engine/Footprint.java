package io.ppls.engine;

/**
 * An upper estimate of the heap that a fit holds at once, besides its table. Parts are in doubles.
 */
final class Footprint {
  private static final double FIXED_BYTES = 1e6;

  private final Shape shape;
  private final FitSettings settings;
  private final Route route;
  private final int threads;
  private final double rows;
  private final double columns;
  private final boolean learnsPerFold;

  /** How many threads can each hold a batch. */
  private final double busy;

  private Footprint(Shape shape, Route route, int threads) {
    this.shape = shape;
    this.settings = shape.settings();
    this.route = route;
    this.threads = threads;
    this.rows = shape.rows();
    this.columns = shape.columns();
    this.learnsPerFold = Workspaces.learnsPerFold(settings.steps());
    double batches = Math.ceil(trials() / shape.batchSize(route));
    this.busy = Math.min(threads, learnsPerFold || settings.isSpline() ? trials() : batches);
  }

  static double bytes(Shape shape, Route route, int threads) {
    return FIXED_BYTES + Double.BYTES * new Footprint(shape, route, threads).values();
  }

  private double values() {
    // Any batch may have to start over on the direct route.
    double batch = Math.max(batch(route), settings.isKernel() ? 0 : batch(Route.DIRECT));
    return frames()
        + foldSums()
        + matrices()
        + busy * batch
        + threads * slab()
        + refits()
        + results();
  }

  private double trials() {
    return (double) shape.splits() * shape.lambdas();
  }

  /** All rows, with an index per predictor for splines, and the arrays' headers. */
  private double design() {
    return rows * (1.2 * shape.nonZerosPerRow() + 3);
  }

  /** Where folds learn a design of their own, each busy thread has one. */
  private double frames() {
    double frames = learnsPerFold || settings.isSpline() ? 1 + busy : 1;
    double each = rows * (2.0 * shape.responses() + 2) + (route == Route.DIRECT ? design() : 0);
    double preprocessed = settings.steps().isEmpty() ? 0 : learnsPerFold ? frames : 1;
    return frames * each + preprocessed * rows * (shape.predictors() + 3);
  }

  private double foldSums() {
    return (keepsFolds() ? shape.folds() + 1 : threads) * (shape.responses() + 2.0) * columns;
  }

  private double matrices() {
    double gram = columns * columns;
    double stripes = Math.min(threads + 1, 1 + rows / (16 * columns));
    boolean oneKernel =
        settings.sharesKernel() && shape.hasLargeKernel() && !settings.isSpline() && !learnsPerFold;
    return switch (route) {
      case DIRECT -> 0;
      case DUAL -> (rows * rows + design()) * (oneKernel ? 1 : Math.min(threads, trials()));
      case DOWNDATED -> gram * (stripes + (settings.isSpline() ? 3 * busy : 1));
      case GRAM -> gram * ((keepsFolds() ? shape.folds() : 0) + stripes + 3 * busy);
    };
  }

  private double batch(Route taken) {
    double members = Math.min(shape.batchSize(taken), trials());
    double folds = Math.ceil(members / shape.lambdas());
    double heldOutRows =
        taken == Route.DOWNDATED ? folds * shape.heldOutRows() * shape.nonZerosPerRow() : 0;
    double length = taken == Route.DUAL ? rows : columns;
    double lanczos =
        settings.method() == FitSettings.Method.PCR
            ? Math.min(10.0 * settings.components() + 50, length) * length
            : 0;
    return members * shape.trialValues(taken) + heldOutRows + lanczos;
  }

  /** Its rows, also transposed for a Gram matrix, and their scores. */
  private double slab() {
    double scores =
        (double) shape.batchSize(route) * Math.max(settings.components(), shape.responses());
    return Math.min(rows, route.needsGram() ? 512 : 64) * (columns + scores);
  }

  /** Each lambda's path and factor stay until the choice is made. */
  private double refits() {
    boolean collapsed = settings.method() == FitSettings.Method.LEAST_SQUARES;
    double path = collapsed ? (3.0 * shape.responses() + 6) * columns : shape.trialValues(route);
    return shape.lambdas()
        * (path + 2 * shape.penaltyValues() + (settings.isKernel() ? design() : 0));
  }

  /** The grid's errors, the sampled rows' predictions, and the model as arrays and as bytes. */
  private double results() {
    double cells = (settings.components() + 1.0) * shape.responses();
    double perColumn = 2.0 * settings.components() + 4 * shape.responses() + 16;
    double model = settings.isKernel() ? rows * perColumn + design() : columns * perColumn;
    return shape.lambdas() * (cells + 4) * (RowSample.of(shape).size() + 8)
        + 3.0 * shape.splits() * (cells + 12)
        + 4 * model;
  }

  private boolean keepsFolds() {
    return Workspace.keepsFolds(route, shape.folds(), shape.rows(), shape.columns());
  }
}
