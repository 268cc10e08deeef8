package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.features.Blocks;
import io.ppls.features.Design;
import io.ppls.features.KernelMap;
import io.ppls.features.Similarities;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ComponentPath.State;
import io.ppls.solver.Proposal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The space of rows. A fold is a weight of zero on its held-out rows: its residuals are zero there,
 * and the scores there are the held-out scores. If a trial's model is wanted, each direction also
 * carries the mix of rows that it is the kernel product of.
 */
final class RowSpace implements FoldSpace {
  private static final double EPSILON = Math.ulp(1.0);

  /** The rounding error, relative to a component, at which the direct route takes over. */
  private static final double HANDOVER = 1e-8;

  /** The same where the kernel matrix is all there is, so that the fit must end. */
  private static final double UNRESOLVED = 1e-3;

  /**
   * One trial's view of the rows.
   *
   * @param weights [row]
   * @param trace the weighted sum of the kernel's diagonal
   */
  private record Split(
      double[] weights,
      double total,
      double trace,
      Similarities.StandIns standIns,
      boolean carriesMixes) {
    double mean(double[] values) {
      return Vectors.dot(weights, values) / total;
    }

    /** Centres again what should be centred already: a stray mean would meet the kernel's own. */
    double[] image(double[] scores) {
      double[] image = Arrays.copyOf(scores, weights.length);
      Vectors.shift(-mean(image), image);
      Vectors.multiply(weights, image);
      return image;
    }

    /** Makes a mix of the training rows sum to zero, as centring them would. */
    double[] balanced(double[] mix) {
      Vectors.addScaled(-Vectors.sum(mix) / total, weights, mix);
      return mix;
    }
  }

  private final Blocks blocks;
  private final List<Trial> trials;
  private final List<Split> splits;
  private final Similarities kernel;
  private final Compute compute;
  private final int rows;
  private final double[] diagonal;
  private final double[] scratch;

  RowSpace(Problem problem, List<Trial> trials, Similarities kernel, Compute compute) {
    this.blocks = problem.blocks();
    this.trials = trials;
    this.kernel = kernel;
    this.compute = compute;
    this.rows = problem.rows();
    this.scratch = new double[rows];
    this.diagonal = Vectors.of(rows, i -> kernel.matrix()[i][i]);
    this.splits = new ArrayList<>(trials.size());
    for (Trial trial : trials) {
      Fold fold = trial.training().fold;
      double[] weights = fold.trainingWeights(problem.data().weights());
      splits.add(
          new Split(
              weights,
              Vectors.sum(weights),
              Vectors.dot(weights, diagonal),
              kernel.standIns(fold, compute),
              problem.needsModel(fold)));
    }
  }

  @Override
  public int trials() {
    return trials.size();
  }

  @Override
  public Trial trial(int number) {
    return trials.get(number);
  }

  @Override
  public Start start(int number) {
    double[][] responses = trials.get(number).training().frame.responses();
    return trials
        .get(number)
        .start(Matrices.of(responses.length, r -> splits.get(number).image(responses[r])));
  }

  @Override
  public double[][] precondition(int[] numbers, double[][] residuals) {
    double[][] directions = Products.timesSymmetric(residuals, kernel.matrix(), compute);
    for (int i = 0; i < directions.length; i++) {
      Split split = splits.get(numbers[i]);
      for (int k = 0; k < split.standIns.rows().length; k++) {
        directions[i][split.standIns.rows()[k]] =
            Vectors.dot(split.standIns.similarities()[k], residuals[i]);
      }
      Vectors.shift(-split.mean(directions[i]), directions[i]);
      if (split.carriesMixes) {
        directions[i] = Arrays.copyOf(directions[i], 2 * rows);
        System.arraycopy(residuals[i], 0, directions[i], rows, rows);
      }
    }
    return directions;
  }

  @Override
  public double[][] multiply(int[] numbers, double[][] directions) {
    return Matrices.of(directions.length, i -> splits.get(numbers[i]).image(directions[i]));
  }

  @Override
  public State judge(Proposal proposal, double energy) {
    Split split = splits.get(proposal.path().trial());
    double meanWeight = split.total / trials.get(proposal.path().trial()).training().count;
    double[] source = proposal.source();
    if (Vectors.norm(source) <= 16 * EPSILON * proposal.responseSize() * Math.sqrt(meanWeight)) {
      return State.EXHAUSTED;
    }
    System.arraycopy(source, 0, scratch, 0, rows);
    Vectors.multiply(diagonal, scratch);
    double error = EPSILON * Math.sqrt(split.trace) * Math.sqrt(Vectors.dot(scratch, source));
    if (kernel.map() == null) {
      return error < HANDOVER * Math.sqrt(energy) ? State.OPEN : State.IMPRECISE;
    }
    return error < UNRESOLVED * Math.sqrt(energy) ? State.OPEN : State.EXHAUSTED;
  }

  /** The roots of the weights on both sides keep the centred kernel symmetric. */
  @Override
  public List<Proposal> principalDirections(ComponentPath path, int count) {
    Split split = splits.get(path.trial());
    double[] roots = Vectors.of(rows, row -> Math.sqrt(split.weights[row]));
    UnaryOperator<double[]> mixOf =
        axis -> split.balanced(Vectors.of(rows, row -> roots[row] * axis[row]));
    UnaryOperator<double[]> scoresOf =
        mix -> precondition(new int[] {path.trial()}, new double[][] {mix})[0];
    UnaryOperator<double[]> centredKernel =
        axis -> {
          double[] scores = Arrays.copyOf(scoresOf.apply(mixOf.apply(axis)), rows);
          Vectors.shift(-split.mean(scores), scores);
          Vectors.multiply(roots, scores);
          return scores;
        };
    return Arrays.stream(Lanczos.leading(centredKernel, rows, count, compute))
        .map(mixOf)
        .map(mix -> new Proposal(path, mix, scoresOf.apply(mix), 0))
        .toList();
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
    Split split = splits.get(path.trial());
    KernelMap map = kernel.map();
    if (map == null) {
      return asWeights(trial, path, split, blocks, compute);
    }
    double[] center = Vectors.of(rows, row -> split.mean(kernel.matrix()[row]));
    return count -> Solution.amongRows(trial, path, map, center, mixes(path, split, count));
  }

  /** Weights are M X' (mix), and loadings are X' (image): one pass gives both. */
  private static IntFunction<Solution> asWeights(
      Trial trial, ComponentPath path, Split split, Blocks blocks, Compute compute) {
    Training training = trial.training();
    Design design = training.frame.design();
    return count -> {
      double[][] byRow =
          Stream.of(mixes(path, split, count), path.images(count))
              .flatMap(Arrays::stream)
              .toArray(double[][]::new);
      double[][] byColumn = Matrices.zeros(2 * count, design.columns());
      design.scan(
          training.fold.trainingRows(),
          slab ->
              slab.addTransposeTimes(
                  Matrices.of(2 * count, i -> Vectors.pick(byRow[i], slab.rows())),
                  byColumn,
                  compute),
          compute);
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

  /** Each sums to zero already, but for rounding that a design's or kernel's mean would magnify. */
  private static double[][] mixes(ComponentPath path, Split split, int count) {
    double[][] directions = path.directions(count);
    int rows = split.weights.length;
    return Matrices.of(
        count, a -> split.balanced(Arrays.copyOfRange(directions[a], rows, 2 * rows)));
  }
}
