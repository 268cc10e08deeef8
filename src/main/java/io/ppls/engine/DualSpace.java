package io.ppls.engine;

import io.ppls.features.Blocks;
import io.ppls.features.Design;
import io.ppls.features.KernelMap;
import io.ppls.features.Similarities;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.RowSpace;
import io.ppls.solver.Space;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** A batch of trials in the space of rows, with the way back from a mix of rows to a model. */
final class DualSpace implements FoldSpace {
  private final Blocks blocks;
  private final List<Trial> trials;
  private final List<RowSpace.Split> splits;
  private final Similarities kernel;
  private final Compute compute;

  DualSpace(Problem problem, List<Trial> trials, Similarities kernel, Compute compute) {
    this.blocks = problem.blocks();
    this.trials = trials;
    this.kernel = kernel;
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
  }

  @Override
  public Space operators() {
    IntFunction<Space.Start> start =
        number -> {
          double[][] responses = trials.get(number).training().frame.responses();
          return trials
              .get(number)
              .start(Matrices.of(responses.length, r -> splits.get(number).image(responses[r])));
        };
    return new RowSpace(
        kernel.matrix(),
        splits,
        start,
        kernel.map() == null ? RowSpace.Limit.HAND_OVER : RowSpace.Limit.END,
        compute);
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

  @Override
  public IntFunction<Solution> solutions(ComponentPath path) {
    Trial trial = trials.get(path.trial());
    RowSpace.Split split = splits.get(path.trial());
    KernelMap map = kernel.map();
    if (map == null) {
      return asWeights(trial, path, split, blocks, compute);
    }
    double[] center = Vectors.of(kernel.matrix().length, row -> split.mean(kernel.matrix()[row]));
    return count -> Solution.amongRows(trial, path, map, center, split.mixes(path, count));
  }

  /** Weights are M X' (mix), and loadings are X' (image): one pass gives both. */
  private static IntFunction<Solution> asWeights(
      Trial trial, ComponentPath path, RowSpace.Split split, Blocks blocks, Compute compute) {
    Training training = trial.training();
    Design design = training.frame.design();
    return count -> {
      double[][] byRow =
          Stream.of(split.mixes(path, count), path.images(count))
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
