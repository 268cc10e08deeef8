package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.features.Design;
import io.ppls.features.SplineBasis;
import io.ppls.features.SplineDesign;
import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A frame with its sums: the work that all folds and lambdas seen through that frame share. */
final class Workspace {
  private static final int MOST_KEPT_FOLDS = 64;

  final Frame frame;
  final Route route;

  /** The rows that the total covers: all of them, or one fold's training rows. */
  final int[] rows;

  final Moments total;
  final boolean shared;
  private final List<Moments> keptFolds;
  private final Compute compute;

  /** Expanded once if every step will read them; empty otherwise. */
  private final List<Design.Slab> slabs;

  private Workspace(
      Frame frame,
      Route route,
      int[] rows,
      Moments total,
      boolean shared,
      List<Moments> keptFolds,
      Compute compute) {
    this.frame = frame;
    this.route = route;
    this.rows = rows;
    this.total = total;
    this.shared = shared;
    this.keptFolds = keptFolds;
    this.compute = compute;
    this.slabs = route == Route.DIRECT ? expand(frame.design(), rows, compute) : List.of();
  }

  /** For any fold that leaves the frame as it is. */
  static Workspace shared(Frame frame, Route route, List<Fold> partition, Compute compute) {
    int[] rows = frame.source().predictors().allRows();
    if (!keepsFolds(route, partition.size(), rows.length, frame.design().columns())) {
      Moments total = Moments.of(frame, rows, route.needsGram(), compute);
      return new Workspace(frame, route, rows, total, true, List.of(), compute);
    }
    List<Moments> parts =
        compute.map(
            partition.size(),
            i -> Moments.of(frame, partition.get(i).heldOut(), route.needsGram(), compute));
    Moments total = Moments.sum(parts.size(), parts::get, compute);
    return new Workspace(frame, route, rows, total, true, parts, compute);
  }

  /** For the one fold whose training rows the frame was learned from. */
  static Workspace own(Frame frame, Route route, int[] rows, Compute compute) {
    Moments total = Moments.of(frame, rows, route.needsGram(), compute);
    return new Workspace(frame, route, rows, total, false, List.of(), compute);
  }

  /** With a few large folds, one pass gives each fold's sums and, from them, the total. */
  static boolean keepsFolds(Route route, int folds, int rows, int columns) {
    double gramValues = route == Route.GRAM ? (double) folds * columns * columns : 0;
    boolean affordable = gramValues <= 2 * Shape.SPARE_VALUES + (double) rows * columns / 4;
    return route != Route.DOWNDATED
        && folds > 0
        && folds <= MOST_KEPT_FOLDS
        && 4L * folds <= rows
        && affordable;
  }

  /** Like {@link #own}, but takes what it can from this workspace's Gram matrix. */
  Workspace derive(Frame own, Fold fold, int[] trainingRows) {
    if (!route.needsGram()
        || !(own.design() instanceof SplineDesign design)
        || !(frame.design().basis() instanceof SplineBasis knots)) {
      return own(own, route.alone(), trainingRows, compute);
    }
    double[][] gram = total.minus(heldOut(fold, /* withGram= */ true)).gram();
    Moments.Pass mend = visitor -> design.scanToMend(gram, knots, trainingRows, visitor, compute);
    Moments mended = Moments.of(own, trainingRows.length, mend, compute);
    return new Workspace(own, Route.GRAM, trainingRows, mended, false, List.of(), compute);
  }

  Training training(Fold fold) {
    boolean whole = !shared || fold.isRefit();
    return new Training(
        frame, fold, whole ? total : total.minus(heldOut(fold, route == Route.GRAM)), total);
  }

  /** Knows nothing of the columns, which is all that a fold needs to use a shared kernel. */
  Training responseTraining(Fold fold) {
    return shared
        ? new Training(frame, fold, total.minus(Moments.ofResponses(frame, fold.heldOut())), total)
        : training(fold);
  }

  /** The held-out rows' sums, if they are at hand with their Gram matrix. */
  @Nullable Moments keptGram(Fold fold) {
    return route == Route.GRAM && fold.repeat() == 0 && !keptFolds.isEmpty()
        ? keptFolds.get(fold.index())
        : null;
  }

  /** Runs of rows for threads to share, given the work that each row takes. */
  Ranges stripes(double workPerRow) {
    double work = workPerRow * rows.length;
    return slabs.isEmpty()
        ? Ranges.forWork(rows.length, work, 64)
        : Ranges.forWork(slabs.size(), work, 2);
  }

  void scan(Ranges stripes, int stripe, Consumer<Design.Slab> visitor) {
    if (slabs.isEmpty()) {
      frame.design().scan(stripes.slice(stripe, rows), visitor, compute);
    } else {
      slabs.subList(stripes.start(stripe), stripes.end(stripe)).forEach(visitor);
    }
  }

  private Moments heldOut(Fold fold, boolean withGram) {
    return fold.repeat() == 0 && !keptFolds.isEmpty()
        ? keptFolds.get(fold.index())
        : Moments.of(frame, fold.heldOut(), withGram, compute);
  }

  private static List<Design.Slab> expand(Design design, int[] rows, Compute compute) {
    Ranges ranges = Ranges.ofSize(rows.length, design.rowsPerSlab());
    return compute.map(ranges.count(), i -> design.slab(ranges.slice(i, rows)));
  }
}
