package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.design.Blocks;
import io.ppls.design.Design;
import io.ppls.kernel.KernelMap;
import io.ppls.kernel.Similarities;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.PackedMatrix;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.RowSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A batch of trials in the space of rows, which can turn dual coefficients into a model. */
final class DualSpace extends RowSpace implements ModelSpace {
  /**
   * What all trials with the same metric share.
   *
   * @param unpenalised gives the [row][row] inner products with scaling, but without the penalty
   */
  record Kernel(Similarities similarities, PackedMatrix packed, Supplier<double[][]> unpenalised) {}

  private final Blocks blocks;
  private final List<Trial> trials;
  private final List<Split> splits;

  private final Kernel shared;
  private final Compute compute;
  private double @Nullable [][] unpenalised;

  private DualSpace(
      Blocks blocks, List<Trial> trials, List<Split> splits, Kernel shared, Compute compute) {
    super(
        shared.packed,
        splits,
        i -> start(trials.get(i), splits.get(i)),
        shared.similarities.map() == null ? PrecisionLimit.FALL_BACK : PrecisionLimit.STOP,
        compute);
    this.blocks = blocks;
    this.trials = trials;
    this.splits = splits;
    this.shared = shared;
    this.compute = compute;
  }

  static DualSpace of(Problem problem, List<Trial> trials, Kernel shared, Compute compute) {
    List<Split> splits = new ArrayList<>();
    for (Trial trial : trials) {
      Fold fold = trial.training().fold;
      Similarities.StandIns standIns = shared.similarities.standIns(fold, compute);
      splits.add(Split.of(fold, problem.data().weights(), standIns, problem.needsModel(fold)));
    }
    return new DualSpace(problem.blocks(), trials, splits, shared, compute);
  }

  private static Start start(Trial trial, Split split) {
    double[][] responses = trial.training().prepared.responses();
    return trial.start(Matrices.of(responses.length, r -> split.image(responses[r])));
  }

  @Override
  public void heldOutScores(List<ComponentPath> paths, int[] heldOut, ScoreSink sink) {
    for (int i = 0; i < paths.size(); i++) {
      double[][] directions = paths.get(i).directions(paths.get(i).length());
      sink.accept(
          i, heldOut, Matrices.of(directions.length, a -> Vectors.pick(directions[a], heldOut)));
    }
  }

  /** The centre and the loadings are combinations of rows, so inner products are enough. */
  @Override
  public double[] squaredResiduals(ComponentPath path, int[] rows, double[][] scores) {
    if (unpenalised == null) {
      unpenalised = shared.unpenalised.get();
    }
    Split split = splits.get(path.trial());
    double[][] duals = path.images(path.length() + 1);
    duals[path.length()] = Vectors.times(1 / split.total(), split.weights());
    double[][] withRows = Products.timesSymmetric(duals, unpenalised, compute);
    double[][] withEachOther = Products.dots(duals, withRows, compute);
    double[] squares = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      int at = i;
      double[] factors = Vectors.of(duals.length, a -> a < scores.length ? scores[a][at] : 1);
      double[] terms = Vectors.combine(factors, withEachOther);
      Arrays.setAll(terms, a -> terms[a] - 2 * withRows[a][rows[at]]);
      squares[i] = Math.max(0, unpenalised[rows[i]][rows[i]] + Vectors.dot(factors, terms));
    }
    return squares;
  }

  @Override
  public IntFunction<Solution> solutions(ComponentPath path) {
    Trial trial = trials.get(path.trial());
    Split split = splits.get(path.trial());
    Similarities kernel = shared.similarities;
    KernelMap map = kernel.map();
    if (map == null) {
      return asWeights(trial, path, split, blocks, compute);
    }
    double[] center = Vectors.of(kernel.matrix().length, row -> split.mean(kernel.matrix()[row]));
    return count ->
        Solution.amongRows(trial, path, map, center, split.dualCoefficients(path, count));
  }

  /** Weights are M X' times the dual coefficients, and loadings are X' times the images. */
  private static IntFunction<Solution> asWeights(
      Trial trial, ComponentPath path, Split split, Blocks blocks, Compute compute) {
    Training training = trial.training();
    Design design = training.prepared.design();
    return count -> {
      double[][] byRow =
          Stream.of(split.dualCoefficients(path, count), path.images(count))
              .flatMap(Arrays::stream)
              .toArray(double[][]::new);
      double[][] byColumn = design.transposeTimes(byRow, training.fold.trainingRows(), compute);
      double[][] rotation = Matrices.of(count, a -> training.withoutConstants(byColumn[a]));
      double[] center = training.center();
      for (double[] weights : rotation) {
        trial.metric().apply(weights);
        blocks.averageUnseenLevels(center, weights);
      }
      return Solution.amongColumns(
          trial, path, rotation, Arrays.copyOfRange(byColumn, count, 2 * count));
    };
  }
}
