package io.ppls.engine;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prepared data with its sums. All folds and lambdas that use that data share this work. */
final class Workspace {
  /** Which Gram matrices a route multiplies by. */
  enum Grams {
    NONE,
    TOTAL,
    PER_FOLD
  }

  private record Kept(int[] heldOut, Moments moments) {}

  private static final int MOST_KEPT_FOLDS = 64;

  final PreparedData prepared;

  /** The rows that the total covers: all of them, or one fold's training rows. */
  final int[] rows;

  final Moments total;

  /** The sums of each fold of the first repeat; empty if they are computed on demand. */
  private final List<Kept> keptFolds;

  private final Compute compute;
  private volatile double @Nullable [][] innerProducts;

  private Workspace(
      PreparedData prepared, int[] rows, Moments total, List<Kept> keptFolds, Compute compute) {
    this.prepared = prepared;
    this.rows = rows;
    this.total = total;
    this.keptFolds = keptFolds;
    this.compute = compute;
  }

  /** The workspace of all rows, for the folds that learn the same design as all rows do. */
  static Workspace shared(Problem problem, PreparedData prepared, Grams grams, Compute compute) {
    int[] rows = problem.data().allRows();
    if (!keepsFolds(problem, grams)) {
      return of(prepared, rows, grams, compute);
    }
    List<Fold> partition = problem.folds().firstRepeat();
    List<Moments> parts =
        compute.map(
            partition.size(),
            i -> Moments.of(prepared, partition.get(i).heldOut(), grams != Grams.NONE, compute));
    List<Kept> kept =
        partition.stream().map(fold -> new Kept(fold.heldOut(), parts.get(fold.index()))).toList();
    return new Workspace(prepared, rows, Moments.sum(parts, compute), kept, compute);
  }

  /** Sums the given rows, which must be those that the data's preparation was learned from. */
  static Workspace of(PreparedData prepared, int[] rows, Grams grams, Compute compute) {
    return new Workspace(
        prepared,
        rows,
        Moments.of(prepared, rows, grams != Grams.NONE, compute),
        List.of(),
        compute);
  }

  /** With a few large folds, one pass gives each fold's sums and, from them, the total. */
  static boolean keepsFolds(Problem problem, Grams grams) {
    int folds = problem.folds().perRepeat();
    double columns = problem.columns();
    double gramValues = grams == Grams.PER_FOLD ? folds * columns * columns : 0;
    boolean affordable = gramValues <= 2 * Problem.SMALL_MEMORY + problem.rows() * columns / 4;
    return grams != Grams.TOTAL
        && folds > 0
        && folds <= MOST_KEPT_FOLDS
        && 4L * folds <= problem.rows()
        && affordable;
  }

  /** A wide table's inner products are slow to compute again, and smaller than the table. */
  static boolean keepsInnerProducts(Dataset data) {
    return data.rowCount() <= data.predictors().count();
  }

  /**
   * [row][row]: the inner products of the design's rows, without scaling or penalty. Two threads
   * may both compute them, because one that waited for a lock would hold its permit in the pool.
   */
  double[][] innerProducts() {
    double[][] known = innerProducts;
    double[][] products =
        known != null ? known : prepared.design().innerProducts(new Metric(null, null), compute);
    innerProducts = keepsInnerProducts(prepared.design().data()) ? products : null;
    return products;
  }

  /** Makes one fold's own workspace, and reuses the unchanged blocks of this Gram matrix. */
  Workspace derive(PreparedData own, Fold fold, int[] trainingRows, Grams grams) {
    if (grams == Grams.NONE
        || total.gram().length == 0
        || !own.design().resembles(prepared.design())) {
      return of(own, trainingRows, grams, compute);
    }
    Moments rest = total.minus(heldOut(fold, /* withGram= */ true));
    if (rest.weight() < total.weight() / 100) {
      // Subtracting the held-out rows has cost the reusable blocks too many digits.
      return of(own, trainingRows, grams, compute);
    }
    Moments.Pass update =
        visitor ->
            own.design()
                .scanToUpdateGram(rest.gram(), prepared.design(), trainingRows, visitor, compute);
    return new Workspace(
        own,
        trainingRows,
        Moments.of(own, trainingRows, update, /* withGram= */ true, compute),
        List.of(),
        compute);
  }

  /** The statistics of all the rows that the total covers. */
  Training whole() {
    return new Training(prepared, Fold.refit(prepared.design().data().rowCount()), total, total);
  }

  Training training(Fold fold, boolean withGram) {
    Moments own = covers(fold) ? total.minus(heldOut(fold, withGram)) : total;
    return new Training(prepared, fold, withGram ? own : own.withoutGram(), total);
  }

  /**
   * The statistics of the responses alone, which are all that a fold needs to use a shared kernel.
   * A fold that holds out an extreme response centres the responses anew, and keeps the kernel.
   */
  Training responseTraining(Fold fold) {
    if (!covers(fold)) {
      return training(fold, /* withGram= */ false);
    }
    Training training =
        new Training(
            prepared, fold, total.minus(Moments.ofResponses(prepared, fold.heldOut())), total);
    if (!training.lostPrecision) {
      return training;
    }
    int[] trainingRows = fold.trainingRows();
    PreparedData recentred =
        PreparedData.of(prepared.preprocessing(), prepared.design(), trainingRows);
    Moments own = Moments.ofResponses(recentred, trainingRows);
    return new Training(recentred, fold, own, own);
  }

  /** The held-out rows' sums, if they are at hand with their Gram matrix. */
  Optional<Moments> keptGram(Fold fold) {
    return kept(fold).filter(moments -> moments.gram().length > 0);
  }

  /** Whether the total includes rows that the fold holds out. */
  private boolean covers(Fold fold) {
    return rows.length + fold.heldOut().length > fold.assignment().length;
  }

  private Optional<Moments> kept(Fold fold) {
    return keptFolds.stream()
        .filter(kept -> Arrays.equals(kept.heldOut, fold.heldOut()))
        .map(Kept::moments)
        .findFirst();
  }

  private Moments heldOut(Fold fold, boolean withGram) {
    return kept(fold)
        .map(moments -> withGram ? moments : moments.withoutGram())
        .orElseGet(() -> Moments.of(prepared, fold.heldOut(), withGram, compute));
  }
}
