package io.ppls.engine;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ComponentPath.State;
import io.ppls.solver.ProposedDirection;
import java.util.Arrays;
import java.util.List;

/** A batch of folds on a rotation's axes. It gives their held-out scores, but no model. */
final class RotatedSpace implements FoldSpace {
  /**
   * What a fold subtracts from the Gram matrix of all rows: its held-out rows and its centre.
   *
   * @param vectors [held-out row, and then the centre][axis]
   * @param weights [vector]: the negated weight of each
   */
  private record Removed(double[][] vectors, double[] weights) {
    double[] centre() {
      return vectors[vectors.length - 1];
    }
  }

  private final Rotation rotation;
  private final List<Trial> trials;
  private final List<Removed> removed;

  RotatedSpace(Rotation rotation, List<Trial> trials) {
    this.rotation = rotation;
    this.trials = trials;
    this.removed = trials.stream().map(trial -> removed(rotation, trial.training())).toList();
  }

  @Override
  public int trials() {
    return trials.size();
  }

  @Override
  public Start start(int trial) {
    Training training = trials.get(trial).training();
    int[] heldOut = training.fold.heldOut();
    Removed own = removed.get(trial);
    double[][] cross = Matrices.copy(rotation.cross());
    for (int r = 0; r < cross.length; r++) {
      double[] factors =
          Arrays.copyOf(
              Vectors.pick(training.prepared.responses()[r], heldOut), heldOut.length + 1);
      factors[heldOut.length] = training.responses.means()[r];
      Vectors.multiply(own.weights, factors);
      Vectors.addRows(factors, 0, own.vectors, 0, factors.length, cross[r]);
    }
    return trials.get(trial).start(cross);
  }

  @Override
  public double[][] precondition(int[] numbers, double[][] residuals) {
    return Matrices.copy(residuals);
  }

  @Override
  public double[][] multiply(int[] numbers, double[][] directions) {
    double[][] images = new double[numbers.length][];
    for (int i = 0; i < images.length; i++) {
      Removed own = removed.get(numbers[i]);
      double[] scores = new double[own.weights.length];
      Vectors.dots(own.vectors, 0, scores.length, directions[i], scores);
      Vectors.multiply(own.weights, scores);
      images[i] = rotation.gram().times(directions[i]);
      Vectors.addRows(scores, 0, own.vectors, 0, scores.length, images[i]);
    }
    return images;
  }

  @Override
  public State checkPrecision(ProposedDirection proposal, double energy) {
    Training training = trials.get(proposal.path().trial()).training();
    double[] direction = proposal.direction();
    double squares = Vectors.dot(direction, direction);
    double noiseEnergy = squares * rotation.noise() * rotation.noise();
    if (squares * rotation.magnitude() > ColumnRounding.GRAM_AMPLIFICATION * energy
        || energy < (training.count + direction.length) * noiseEnergy) {
      return State.IMPRECISE;
    }
    double gain = Math.abs(Vectors.dot(proposal.source(), direction));
    return gain <= Math.sqrt(noiseEnergy) * proposal.responseSize() ? State.EXHAUSTED : State.OPEN;
  }

  @Override
  public void heldOutScores(List<ComponentPath> paths, int[] heldOut, ScoreSink sink) {
    for (int i = 0; i < paths.size(); i++) {
      double[][] directions = paths.get(i).directions(paths.get(i).length());
      double[][] byRow = Matrices.zeros(heldOut.length, directions.length);
      for (int row = 0; row < heldOut.length; row++) {
        double[] centred = rotation.rows()[heldOut[row]].clone();
        Vectors.subtract(removed.get(paths.get(i).trial()).centre(), centred);
        Vectors.dots(directions, 0, directions.length, centred, byRow[row]);
      }
      sink.accept(i, heldOut, Matrices.transpose(byRow));
    }
  }

  private static Removed removed(Rotation rotation, Training training) {
    int[] heldOut = training.fold.heldOut();
    double[] centre = rotation.sums().clone();
    double[][] vectors =
        Matrices.of(
            heldOut.length + 1, i -> i < heldOut.length ? rotation.rows()[heldOut[i]] : centre);
    double[] weights =
        Vectors.of(
            vectors.length,
            i ->
                i < heldOut.length
                    ? -training.prepared.weights().of(heldOut[i])
                    : -training.weight);
    Vectors.addRows(weights, 0, vectors, 0, heldOut.length, centre);
    Vectors.scale(1 / training.weight, centre);
    return new Removed(vectors, weights);
  }
}
