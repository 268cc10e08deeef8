package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.design.Design;
import io.ppls.design.DesignCosts;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Multiplies by X and then by X'. It never forms X'X, so it is the most precise route. */
final class DirectRoute extends ColumnRoute {
  /** Expands the design's rows once and keeps them, since every step reads them. */
  static final DirectRoute KEEPING_ROWS = new DirectRoute(true);

  /** Expands the rows again at every step. It serves the few trials that fall back to it. */
  static final DirectRoute STREAMING = new DirectRoute(false);

  private final boolean keepsRows;

  private DirectRoute(boolean keepsRows) {
    this.keepsRows = keepsRows;
  }

  @Override
  public String name() {
    return "direct";
  }

  @Override
  Route recentred(Problem problem) {
    return STREAMING;
  }

  @Override
  Supplier<Covariance> covariances(Workspace workspace, Compute compute) {
    Design design = workspace.prepared.design();
    Ranges ranges = Ranges.ofSize(workspace.rows.length, design.rowsPerSlab());
    List<Design.Slab> slabs =
        keepsRows
            ? compute.map(ranges.count(), i -> design.slab(ranges.slice(i, workspace.rows)))
            : List.of();
    return () -> new DesignProducts(design, workspace.rows, slabs, compute);
  }

  @Override
  double setUpWork(Problem problem, double splits, double gramShare) {
    return 2 * scanWork(problem);
  }

  @Override
  double productWork(Problem problem, double together) {
    DesignCosts costs = problem.costs();
    return 2.0
        * problem.rows()
        * (costs.nonZerosPerRow() * costs.multiplyAdd(together) + DesignCosts.SCALAR);
  }

  /** Counts the expanded rows, and the partial sums that wait to be merged. */
  @Override
  double solvingMemory(Problem problem, double splits, int threads) {
    double trials = Math.min(batchSize(problem), splits * problem.lambdas());
    double stripes =
        Math.min(Math.min(Compute.backlog(threads), Ranges.MOST_TASKS), problem.rows() / 64);
    return (keepsRows ? problem.rows() * problem.costs().valuesPerRow() : 0)
        + stripes * trials * problem.columns();
  }

  @Override
  double batchMemory(Problem problem, double trials) {
    double slab = keepsRows ? 0 : problem.costs().slabValues(problem.rows(), /* forGram= */ false);
    return super.batchMemory(problem, trials)
        + slab
        + problem.costs().productValues(problem.rows(), trials);
  }

  /**
   * Computes X'W (X v - its mean), with one partial sum for each stripe of rows.
   *
   * @param slabs the expanded blocks of rows, or none if they are expanded at every step
   */
  private record DesignProducts(Design design, int[] rows, List<Design.Slab> slabs, Compute compute)
      implements Covariance {
    @Override
    public double[][] times(List<Training> trainings, double[][] vectors) {
      double[] meanScores =
          Vectors.of(
              vectors.length, i -> Vectors.dot(trainings.get(i).columns.means(), vectors[i]));
      double work = 2.0 * Math.max(8, vectors.length) * design.nonZerosPerRow() * rows.length;
      Ranges stripes =
          slabs.isEmpty()
              ? Ranges.forWork(rows.length, work, 64)
              : Ranges.forWork(slabs.size(), work, 2);
      IntFunction<double[][]> stripeSum =
          stripe -> {
            double[][] sum = Matrices.zeros(vectors.length, design.columns());
            scan(
                stripes,
                stripe,
                slab -> {
                  double[][] scores = slab.times(vectors, compute);
                  for (int i = 0; i < scores.length; i++) {
                    weigh(scores[i], meanScores[i], trainings.get(i).fold, slab.rows());
                  }
                  slab.addTransposeTimes(scores, sum, compute);
                  compute.checkpoint();
                });
            return sum;
          };
      return compute.reduce(
          stripes.count(),
          stripeSum,
          (total, part) -> {
            Matrices.addScaled(1, part, total);
            return total;
          });
    }

    private void scan(Ranges stripes, int stripe, Consumer<Design.Slab> visitor) {
      if (slabs.isEmpty()) {
        design.scan(stripes.slice(stripe, rows), visitor, compute);
      } else {
        slabs.subList(stripes.start(stripe), stripes.end(stripe)).forEach(visitor);
      }
    }

    private void weigh(double[] scores, double mean, Fold fold, int[] some) {
      double[] weights = design.data().weights().values();
      for (int i = 0; i < some.length; i++) {
        scores[i] = fold.holdsOut(some[i]) ? 0 : weights[some[i]] * (scores[i] - mean);
      }
    }
  }
}
