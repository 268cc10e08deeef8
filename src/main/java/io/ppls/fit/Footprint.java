package io.ppls.fit;

/** An upper estimate of the heap that a fit holds at once, besides its table. */
record Footprint(Shape shape) {
  private static final double FIXED_BYTES = 1e6;

  double bytes(Route route, int threads) {
    FitSettings settings = shape.settings();
    double rows = shape.rows();
    double columns = shape.columns();
    boolean perFold = Workspaces.learnsPerFold(settings.steps());
    double batches = Math.ceil((double) shape.splits() * shape.lambdas() / shape.batchSize(route));
    double busy =
        Math.min(
            threads, perFold || settings.isSpline() ? Math.max(batches, shape.splits()) : batches);
    // Any fold may turn out to need a frame of its own; where that is the rule, each thread has
    // one.
    double frames = perFold ? busy : settings.isSpline() ? 1 + busy : 1;
    double frame =
        rows * (2.0 * shape.responses() + 2) + (route == Route.DIRECT ? designValues() : 0);
    double copies =
        settings.steps().isEmpty() ? 0 : (perFold ? busy + 1 : 1) * rows * (shape.predictors() + 3);
    double batch =
        Math.max(batchValues(route), settings.isKernel() ? 0 : batchValues(Route.DIRECT));
    double slabs =
        threads
            * Math.min(rows, route.needsGram() ? 512 : 64)
            * (columns + shape.batchSize(route) * (double) shape.mostSteps());
    double refits =
        shape.lambdas()
            * (shape.trialValues(route)
                + 2 * shape.penaltyValues()
                + (settings.isKernel() ? designValues() : 0));
    double folds =
        shape.repeats() * rows
            + 12.0 * shape.splits()
            + 64 * (shape.responses() + 2) * Math.min(rows / 8, 64) * columns / 64;
    double values =
        frames * frame
            + copies
            + busy * batch
            + slabs
            + refits
            + folds
            + matrices(route, threads, busy)
            + results();
    return FIXED_BYTES + Double.BYTES * values;
  }

  private double designValues() {
    return shape.rows() * (1.2 * shape.nonZerosPerRow() + 3);
  }

  private double batchValues(Route route) {
    double trials = Math.min(shape.batchSize(route), (double) shape.splits() * shape.lambdas());
    double heldOut =
        route == Route.DOWNDATED
            ? Math.ceil(trials / shape.lambdas()) * shape.heldOutRows() * shape.nonZerosPerRow()
            : 0;
    double lanczos =
        shape.settings().method() == FitSettings.Method.PCR
            ? 10.0 * shape.mostSteps() * Math.max(shape.rows(), shape.columns())
            : 0;
    return trials * shape.trialValues(route) + heldOut + Math.min(lanczos, 2 * designValues());
  }

  private double matrices(Route route, int threads, double busy) {
    double gram = (double) shape.columns() * shape.columns();
    double kernel = (double) shape.rows() * shape.rows() + designValues();
    boolean oneAtATime =
        shape.settings().sharesKernel()
            && shape.hasLargeKernel()
            && !shape.settings().isSpline()
            && shape.settings().steps().isEmpty();
    boolean keeps = Workspace.keepsFolds(route, shape.folds(), shape.rows(), shape.columns());
    double stripes = Math.min(threads + 1, 1 + shape.rows() / (16.0 * shape.columns()));
    return switch (route) {
      case DIRECT -> 0;
      case DUAL ->
          kernel * (oneAtATime ? 1 : Math.min(threads, (double) shape.lambdas() * shape.splits()));
      case DOWNDATED -> gram * (stripes + (shape.settings().isSpline() ? 3 * busy : 1));
      case GRAM -> gram * ((keeps ? shape.folds() : 0) + stripes + 3 * busy);
    };
  }

  /** The grid's errors, the sampled rows' predictions, and the model as arrays, lists and bytes. */
  private double results() {
    FitSettings settings = shape.settings();
    double cells = (settings.components() + 1.0) * shape.responses();
    double sampled = RowSample.of(shape).size();
    double columns = settings.isKernel() ? shape.rows() : shape.columns();
    double model =
        columns * (2.0 * settings.components() + 4 * shape.responses() + 16)
            + (settings.isKernel() ? designValues() : 0);
    return shape.lambdas() * (cells + 4) * (sampled + 8)
        + 3.0 * shape.splits() * (cells + 8)
        + 4 * model;
  }
}
