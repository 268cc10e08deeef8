package io.ppls.engine;

import io.ppls.design.DesignCosts;
import io.ppls.linalg.Lanczos;
import io.ppls.solver.ProposedDirection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Picks the route by estimated time, among those that fit a reasonable heap. */
public record Planner(Problem problem) {
  /** A route is passed over if it needs this much more than twice the direct route's memory. */
  private static final double AMPLE_BYTES = 256e6;

  public List<Route> possibleRoutes() {
    return Stream.of(
            DualRoute.INSTANCE,
            GramRoute.INSTANCE,
            DowndatedRoute.INSTANCE,
            RotatedRoute.INSTANCE,
            DirectRoute.KEEPING_ROWS)
        .filter(route -> route.suits(problem))
        .toList();
  }

  public Route best() {
    List<Route> routes = possibleRoutes();
    double affordable = AMPLE_BYTES + 2 * bytes(routes.get(routes.size() - 1), 1);
    Route quickest = quickest(routes);
    return bytes(quickest, 1) <= affordable
        ? quickest
        : quickest(routes.stream().filter(route -> bytes(route, 1) <= affordable).toList());
  }

  private Route quickest(List<Route> routes) {
    double[] work = routes.stream().mapToDouble(this::work).toArray();
    return routes.get(
        IntStream.range(0, work.length)
            .boxed()
            .min(Comparator.comparingDouble(i -> work[i]))
            .orElseThrow());
  }

  /** An upper estimate of the heap that the engine holds at once, besides the table. */
  public double bytes(Route route, int threads) {
    return Double.BYTES * new MemoryEstimate(problem, route, threads).peak();
  }

  /** The part of {@link #bytes} that stays in use after a sweep. */
  public double keptBytes(Route route, int threads) {
    return Double.BYTES * new MemoryEstimate(problem, route, threads).kept();
  }

  /** The estimated time, in multiply-adds. */
  public double work(Route route) {
    double alone = problem.splitsWithOwnDesign();
    double sharing = problem.splits() - alone;
    boolean updatesGram = route.grams() != Workspace.Grams.NONE && sharing > 0 && alone > 0;
    double movedShare =
        updatesGram
            ? problem.settings().features().basis().shareRebuilt(alone / problem.folds().repeats())
            : 1;
    double preprocessing =
        problem.rows() * problem.settings().features().preprocessing().work(problem.splits());
    return preprocessing
        + (sharing > 0 ? work(route, sharing, 1) : 0)
        + alone * work(route.forSingleFold(), 1, movedShare);
  }

  /** The multiply-adds for {@code splits} splits that share one workspace, at every lambda. */
  private double work(Route route, double splits, double gramShare) {
    Estimator estimator = problem.settings().estimator();
    double steps =
        estimator.isLeastSquares()
            ? Math.min(problem.columns(), problem.rows() + 50)
            : problem.components();
    double together = Math.min(route.sharingDirections(problem, splits), route.batchSize(problem));
    double length = route.residualLength(problem);
    double responses = problem.responses();
    double vectors =
        (length * (steps + 6 + 6 * responses) + 3 * (responses - 1) * problem.heldOutRows())
            * DesignCosts.STREAMED;
    double step =
        route.productWork(problem, together)
            + route.stepWork(problem, steps)
            + vectors
            + ProposedDirection.combiningWork(problem.responses(), length);
    double lanczos =
        estimator.method() == Estimator.Method.PCR
            ? Lanczos.work(
                route.residualLength(problem), problem.components(), route.productWork(problem, 1))
            : 0;
    return route.setUpWork(problem, splits, gramShare)
        + splits * problem.lambdas() * (steps * step + lanczos);
  }
}
