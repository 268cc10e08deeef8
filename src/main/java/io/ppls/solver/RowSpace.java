package io.ppls.solver;

import io.ppls.data.Fold;
import io.ppls.data.Weights;
import io.ppls.kernel.Similarities;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.PackedMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath.State;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The space of rows, on a kernel matrix. A fold gives its held-out rows a weight of zero, so its
 * residuals are zero there, and the scores there are the held-out scores. If a trial's model is
 * wanted, each direction is followed by its dual coefficients, which the kernel maps to its scores.
 */
public class RowSpace implements Space {
  private static final double EPSILON = Math.ulp(1.0);

  /** What a trial does when its rounding error reaches some share of a component. */
  public enum PrecisionLimit {
    /** It starts over in a more precise space, before fewer than eight digits are left. */
    FALL_BACK(1e-8, State.IMPRECISE),
    /** There is no more precise space, so it goes on for as long as it can, and then stops. */
    STOP(1e-3, State.EXHAUSTED);

    private final double share;
    private final State state;

    PrecisionLimit(double share, State state) {
      this.share = share;
      this.state = state;
    }
  }

  /**
   * How one trial splits the rows.
   *
   * @param weights [row]: zero for the held-out rows
   * @param total the sum of the weights
   * @param count the number of training rows
   */
  public record Split(
      double[] weights,
      double total,
      int count,
      Similarities.StandIns standIns,
      boolean keepsDualCoefficients) {
    public static Split of(
        Fold fold, Weights all, Similarities.StandIns standIns, boolean keepsDualCoefficients) {
      double[] weights = fold.trainingWeights(all);
      return new Split(
          weights,
          Vectors.sum(weights),
          weights.length - fold.heldOut().length,
          standIns,
          keepsDualCoefficients);
    }

    public double mean(double[] values) {
      return Vectors.dot(weights, values) / total;
    }

    /** Weights the scores. It centres them again, since the kernel would magnify a stray mean. */
    public double[] image(double[] scores) {
      double mean = mean(scores);
      double[] image = new double[weights.length];
      for (int row = 0; row < image.length; row++) {
        image[row] = (scores[row] - mean) * weights[row];
      }
      return image;
    }

    /** [component][row]. Each is made to sum to zero, as the kernel would magnify any remainder. */
    public double[][] dualCoefficients(ComponentPath path, int components) {
      return Matrices.of(
          components,
          a ->
              balanced(Arrays.copyOfRange(path.directions[a], weights.length, 2 * weights.length)));
    }

    private double[] balanced(double[] dual) {
      Vectors.addScaled(-Vectors.sum(dual) / total, weights, dual);
      return dual;
    }
  }

  private final PackedMatrix kernel;
  private final List<Split> splits;
  private final IntFunction<Start> starts;
  private final PrecisionLimit limit;
  private final Compute compute;
  private final int rows;
  private final double[] diagonal;
  private final double largestDiagonal;

  /** [trial]: the weighted sum of the diagonal. */
  private final double[] traces;

  /** Each trial's residuals start as the {@link Split#image} of its responses. */
  public RowSpace(
      PackedMatrix kernel,
      List<Split> splits,
      IntFunction<Start> starts,
      PrecisionLimit limit,
      Compute compute) {
    this.kernel = kernel;
    this.splits = splits;
    this.starts = starts;
    this.limit = limit;
    this.compute = compute;
    this.rows = kernel.rows().length;

    this.diagonal = Vectors.of(rows, i -> kernel.rows()[i][i]);
    this.largestDiagonal = Arrays.stream(diagonal).max().orElse(0);
    this.traces =
        Vectors.of(splits.size(), trial -> Vectors.dot(splits.get(trial).weights, diagonal));
  }

  @Override
  public int trials() {
    return splits.size();
  }

  @Override
  public Start start(int trial) {
    return starts.apply(trial);
  }

  @Override
  public double[][] precondition(int[] trials, double[][] residuals) {
    double[][] directions = kernel.times(residuals, compute);
    for (int i = 0; i < directions.length; i++) {
      Split split = splits.get(trials[i]);
      for (int k = 0; k < split.standIns.rows().length; k++) {
        directions[i][split.standIns.rows()[k]] =
            Vectors.dot(split.standIns.similarities()[k], residuals[i]);
      }
      Vectors.shift(-split.mean(directions[i]), directions[i]);
      if (split.keepsDualCoefficients) {
        directions[i] = Arrays.copyOf(directions[i], 2 * rows);
        System.arraycopy(residuals[i], 0, directions[i], rows, rows);
      }
    }
    return directions;
  }

  @Override
  public double[][] multiply(int[] trials, double[][] directions) {
    return Matrices.of(directions.length, i -> splits.get(trials[i]).image(directions[i]));
  }

  @Override
  public State checkPrecision(ProposedDirection proposal, double energy) {
    Split split = splits.get(proposal.path().trial());
    double[] source = proposal.source();
    double norm = proposal.sourceNorm();
    if (norm <= 16 * EPSILON * proposal.responseSize() * Math.sqrt(split.total / split.count)) {
      return State.EXHAUSTED;
    }
    double unit = EPSILON * Math.sqrt(traces[proposal.path().trial()]);
    double allowed = limit.share * Math.sqrt(energy);
    // Most steps pass even if every row is given the largest length.
    if (unit * Math.sqrt(largestDiagonal) * norm < allowed) {
      return State.OPEN;
    }
    double[] weighted = Arrays.copyOf(source, rows);
    Vectors.multiply(diagonal, weighted);
    return unit * Math.sqrt(Vectors.dot(weighted, source)) < allowed ? State.OPEN : limit.state;
  }

  /** Finds principal components. Root weights on both sides keep the centred kernel symmetric. */
  public List<ProposedDirection> principalDirections(ComponentPath path, int count) {
    Split split = splits.get(path.trial());
    double[] roots = Vectors.of(rows, row -> Math.sqrt(split.weights[row]));
    UnaryOperator<double[]> dualOf =
        axis -> split.balanced(Vectors.of(rows, row -> roots[row] * axis[row]));
    UnaryOperator<double[]> scoresOf =
        dual -> precondition(new int[] {path.trial()}, new double[][] {dual})[0];
    UnaryOperator<double[]> centredKernel =
        axis -> {
          double[] scores = Arrays.copyOf(scoresOf.apply(dualOf.apply(axis)), rows);
          Vectors.multiply(roots, scores);
          return scores;
        };
    return Arrays.stream(Lanczos.leading(centredKernel, rows, count, compute))
        .map(dualOf)
        .map(dual -> new ProposedDirection(path, dual, scoresOf.apply(dual), 0))
        .toList();
  }
}
