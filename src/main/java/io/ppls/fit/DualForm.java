package io.ppls.fit;

import io.ppls.fit.Trajectory.State;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The recurrence among rows. A fold is a mask: its residuals are zero in the held-out rows, and the
 * scores there are the held-out scores. If a trial's model is wanted, each direction also carries
 * the mix of rows that it is the kernel product of.
 */
final class DualForm implements Form {
  private static final double EPSILON = Math.ulp(1.0);

  /** The rounding error, relative to a component, at which the direct form takes over. */
  private static final double HANDOVER = 1e-8;

  /** The same where the kernel matrix is all there is, so that the fit must end. */
  private static final double UNRESOLVED = 1e-3;

  private final RowKernel kernel;
  private final Predicate<Fold> needsModel;
  private final Compute compute;
  private final int rows;
  private final double[] diagonal;

  DualForm(RowKernel kernel, Predicate<Fold> needsModel, Compute compute) {
    this.kernel = kernel;
    this.needsModel = needsModel;
    this.compute = compute;
    this.rows = kernel.matrix().length;
    this.diagonal = Vectors.of(rows, i -> kernel.matrix()[i][i]);
  }

  @Override
  public double[][] start(Trial trial) {
    double[][] responses = trial.training().frame.responses();
    return Matrices.of(responses.length, r -> centredTraining(trial, responses[r]));
  }

  @Override
  public double[][] precondition(List<Trial> trials, double[][] residuals) {
    double[][] directions = Products.timesSymmetric(residuals, kernel.matrix(), compute);
    for (int i = 0; i < directions.length; i++) {
      Trial trial = trials.get(i);
      Vectors.shift(
          -Vectors.sum(masked(trial, directions[i])) / trial.training().count, directions[i]);
      if (needsModel.test(trial.fold())) {
        directions[i] = Arrays.copyOf(directions[i], 2 * rows);
        System.arraycopy(residuals[i], 0, directions[i], rows, rows);
      }
    }
    return directions;
  }

  @Override
  public double[][] multiply(List<Trial> trials, double[][] directions) {
    return Matrices.of(directions.length, i -> centredTraining(trials.get(i), directions[i]));
  }

  @Override
  public State judge(Candidate candidate, double energy) {
    double[] source = candidate.source();
    if (Vectors.norm(source) <= 16 * EPSILON * candidate.responseSize()) {
      return State.EXHAUSTED;
    }
    double[] weighted = source.clone();
    Vectors.multiply(diagonal, weighted);
    double trace = Vectors.sum(masked(candidate.path().trial, diagonal));
    double error = EPSILON * Math.sqrt(trace) * Math.sqrt(Vectors.dot(weighted, source));
    if (kernel.isLinear()) {
      return error < HANDOVER * Math.sqrt(energy) ? State.OPEN : State.IMPRECISE;
    }
    return error < UNRESOLVED * Math.sqrt(energy) ? State.OPEN : State.EXHAUSTED;
  }

  @Override
  public List<Candidate> principalDirections(Trajectory path, int count) {
    Trial trial = path.trial;
    UnaryOperator<double[]> scoresOf = mix -> precondition(List.of(trial), new double[][] {mix})[0];
    UnaryOperator<double[]> centredKernel =
        axis -> centredTraining(trial, scoresOf.apply(centredTraining(trial, axis)));
    return Arrays.stream(Lanczos.leading(centredKernel, rows, count))
        .map(axis -> centredTraining(trial, axis))
        .map(mix -> new Candidate(path, mix, scoresOf.apply(mix), 0))
        .toList();
  }

  @Override
  public void heldOutScores(List<Trajectory> paths, ScoreSink sink) {
    int[] heldOut = paths.get(0).trial.fold().heldOut();
    double[][][] scores = new double[paths.size()][][];
    for (int i = 0; i < scores.length; i++) {
      List<double[]> directions = paths.get(i).directions;
      scores[i] = Matrices.of(directions.size(), a -> Vectors.pick(directions.get(a), heldOut));
    }
    sink.accept(heldOut, scores);
  }

  @Override
  public Lift lift() {
    return kernel.lift();
  }

  /** Centres again what should be centred already: a stray mean would meet the kernel's own. */
  private double[] centredTraining(Trial trial, double[] values) {
    double[] centred = masked(trial, values);
    Vectors.shift(-Vectors.sum(centred) / trial.training().count, centred);
    clearHeldOut(trial, centred);
    return centred;
  }

  private double[] masked(Trial trial, double[] values) {
    double[] masked = Arrays.copyOf(values, rows);
    clearHeldOut(trial, masked);
    return masked;
  }

  private static void clearHeldOut(Trial trial, double[] values) {
    for (int row : trial.fold().heldOut()) {
      values[row] = 0;
    }
  }
}
