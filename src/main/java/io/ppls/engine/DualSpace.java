package io.ppls.engine;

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
import io.ppls.solver.ProposedDirection;
import io.ppls.solver.RowSpace;
import io.ppls.solver.Space;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A batch of trials in the space of rows, with the way back from a mix of rows to a model. */
final class DualSpace implements ModelSpace {
  /**
   * What the trials of one metric share.
   *
   * @param unpenalised gives the rows' inner products with scales, but without a penalty
   */
  record Kernel(Similarities similarities, PackedMatrix packed, Supplier<double[][]> unpenalised) {}

  private final Blocks blocks;
  private final List<Trial> trials;
  private final List<RowSpace.Split> splits;
  private final RowSpace operators;
  private final Similarities kernel;
  private final Kernel shared;
  private final Compute compute;
  private double @Nullable [][] unpenalised;

  DualSpace(Problem problem, List<Trial> trials, Kernel shared, Compute compute) {
    this.blocks = problem.blocks();
    this.trials = trials;
    this.shared = shared;
    this.kernel = shared.similarities;
    this.compute = compute;
    this.splits =
        trials.stream()
            .map(trial -> trial.training().fold)
            .map(
                fold ->
                    RowSpace.Split.of(
                        fold,
                        problem.data().weights(),
                        kernel.standIns(fold, compute),
                        problem.needsModel(fold)))
            .toList();
    this.operators =
        new RowSpace(
            shared.packed,
            splits,
            this::start,
            kernel.map() == null ? RowSpace.PrecisionLimit.FALL_BACK : RowSpace.PrecisionLimit.STOP,
            compute);
  }

  @Override
  public Space operators() {
    return operators;
  }

  @Override
  public List<ProposedDirection> principalDirections(ComponentPath path, int count) {
    return operators.principalDirections(path, count);
  }

  @Override
  public Trial trial(int number) {
    return trials.get(number);
  }

  @Override
  public void heldOutScores(List<ComponentPath> paths, int[] heldOut, ScoreSink sink) {
    for (int i = 0; i < paths.size(); i++) {
      double[][] directions = paths.get(i).directions(paths.get(i).length());
      sink.accept(
          i, heldOut, Matrices.of(directions.length, a -> Vectors.pick(directions[a], heldOut)));
    }
  }

  /** The centre and the loadings are mixes of rows too, so no column is needed. */
  @Override
  public double[] squaredResiduals(ComponentPath path, int[] rows, double[][] scores) {
    if (unpenalised == null) {
      unpenalised = shared.unpenalised.get();
    }
    RowSpace.Split split = splits.get(path.trial());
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
    RowSpace.Split split = splits.get(path.trial());
    KernelMap map = kernel.map();
    if (map == null) {
      return asWeights(trial, path, split, blocks, compute);
    }
    double[] center = Vectors.of(kernel.matrix().length, row -> split.mean(kernel.matrix()[row]));
    return count ->
        Solution.amongRows(trial, path, map, center, split.dualCoefficients(path, count));
  }

  private Space.Start start(int number) {
    Trial trial = trials.get(number);
    double[][] responses = trial.training().prepared.responses();
    return trial.start(Matrices.of(responses.length, r -> splits.get(number).image(responses[r])));
  }

  /** Weights are M X' (mix), and loadings are X' (image): one pass gives both. */
  private static IntFunction<Solution> asWeights(
      Trial trial, ComponentPath path, RowSpace.Split split, Blocks blocks, Compute compute) {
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
