package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.engine.Trajectory.State;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.IdentityHashMap;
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
  private final double[] weighted;
  private final IdentityHashMap<Fold, double[]> masks = new IdentityHashMap<>();

  DualForm(RowKernel kernel, Predicate<Fold> needsModel, Compute compute) {
    this.kernel = kernel;
    this.needsModel = needsModel;
    this.compute = compute;
    this.rows = kernel.matrix().length;
    this.weighted = new double[rows];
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
      Vectors.shift(-trainingMean(trial, directions[i]), directions[i]);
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
    System.arraycopy(source, 0, weighted, 0, rows);
    Vectors.multiply(diagonal, weighted);
    double trace = Vectors.dot(mask(candidate.path().trial), diagonal);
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
    return Arrays.stream(Lanczos.leading(centredKernel, rows, count, compute))
        .map(axis -> centredTraining(trial, axis))
        .map(mix -> new Candidate(path, mix, scoresOf.apply(mix), 0))
        .toList();
  }

  @Override
  public void heldOutScores(List<Trajectory> paths, int[] heldOut, ScoreSink sink) {

    double[][][] scores = new double[paths.size()][][];
    for (int i = 0; i < scores.length; i++) {
      double[][] directions = paths.get(i).directions(paths.get(i).length());
      scores[i] = Matrices.of(directions.length, a -> Vectors.pick(directions[a], heldOut));
    }
    sink.accept(heldOut, scores);
  }

  @Override
  public Lift lift() {
    return kernel.lift();
  }

  /** Centres again what should be centred already: a stray mean would meet the kernel's own. */
  private double[] centredTraining(Trial trial, double[] values) {
    double[] centred = Arrays.copyOf(values, rows);
    Vectors.shift(-trainingMean(trial, centred), centred);
    for (int row : trial.fold().heldOut()) {
      centred[row] = 0;
    }
    return centred;
  }

  private double trainingMean(Trial trial, double[] values) {
    return Vectors.dot(mask(trial), values) / trial.training().count;
  }

  /** 1 in the training rows and 0 in the others. */
  private double[] mask(Trial trial) {
    return masks.computeIfAbsent(
        trial.fold(),
        fold -> Vectors.of(fold.assignment().length, row -> fold.holdsOut(row) ? 0 : 1));
  }
}
