package io.ppls.engine;

import io.ppls.engine.Trajectory.State;
import io.ppls.features.Design;
import io.ppls.features.Metric;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** The recurrence among design columns: directions are weight vectors, in the data's units. */
final class PrimalForm implements Form {
  private static final double EPSILON = Math.ulp(1.0);

  /**
   * A Gram matrix's rounding errors reach the scores multiplied by how much larger the columns are
   * than the scores they combine to. Beyond this, eight digits may be lost.
   */
  private static final double GRAM_AMPLIFICATION = 1e8;

  private final Design design;
  private final Covariance covariance;
  private final boolean usesGram;
  private final boolean penalisesFit;
  private final Compute compute;
  private final double[] magnitudes;

  /** Per column, the rounding error of its product with a response of norm 1. */
  private final double[] noise;

  /** With penalisesFit, the penalty is part of the system to solve, as in least squares. */
  PrimalForm(Workspace space, Route route, boolean penalisesFit, Compute compute) {
    this.design = space.frame.design();
    this.covariance = Covariance.of(route, space, compute);
    this.usesGram = route.needsGram();
    this.penalisesFit = penalisesFit;
    this.compute = compute;
    this.magnitudes = design.magnitudes(space.total.squares());
    this.noise = design.origin().clone();
    for (int j = 0; j < noise.length; j++) {
      // Values that arrive with a large offset were rounded before we saw them.
      double offset = magnitudes[j] > 0 ? Math.abs(noise[j]) : 0;
      noise[j] = EPSILON * (4 * Math.sqrt(magnitudes[j]) + 2 * offset);
    }
  }

  @Override
  public double[][] start(Trial trial) {
    return Matrices.copy(trial.training().cross);
  }

  @Override
  public double[][] precondition(List<Trial> trials, double[][] residuals) {
    double[][] directions = Matrices.copy(residuals);
    for (int i = 0; i < directions.length; i++) {
      trials.get(i).metric().apply(directions[i]);
    }
    return directions;
  }

  @Override
  public double[][] multiply(List<Trial> trials, double[][] directions) {
    double[][] images = covariance.times(trials, directions);
    for (int i = 0; penalisesFit && i < images.length; i++) {
      LeastSquares.addPenalty(trials.get(i), directions[i], images[i]);
    }
    return images;
  }

  @Override
  public State judge(Candidate candidate, double energy) {
    double[] direction = candidate.direction();
    double gainError = 0;
    double columnEnergy = 0;
    double noiseEnergy = 0;
    for (int j = 0; j < direction.length; j++) {
      double error = Math.abs(direction[j]) * noise[j];
      gainError += error;
      noiseEnergy += error * error;
      columnEnergy += direction[j] * direction[j] * magnitudes[j];
    }
    gainError =
        gainError * candidate.responseSize()
            + (penalisesFit ? LeastSquares.penaltyError(candidate) : 0);
    if (Math.abs(Vectors.dot(candidate.source(), direction)) <= gainError) {
      return State.EXHAUSTED;
    }
    if (usesGram && columnEnergy >= GRAM_AMPLIFICATION * energy) {
      return State.IMPRECISE;
    }
    // Noise in every cell would give scores up to this large.
    double extent = candidate.path().trial.training().count + direction.length;
    return energy <= extent * noiseEnergy ? State.EXHAUSTED : State.OPEN;
  }

  @Override
  public List<Candidate> principalDirections(Trajectory path, int count) {
    Metric metric = path.trial.metric();
    UnaryOperator<double[]> whitenedCovariance =
        axis -> {
          double[] weights = axis.clone();
          metric.toWeights(weights);
          double[] image = covariance.times(List.of(path.trial), new double[][] {weights})[0];
          metric.whiten(image);
          return image;
        };
    double[][] axes = Lanczos.leading(whitenedCovariance, design.columns(), count, compute);
    Arrays.stream(axes).forEach(metric::toWeights);
    return Arrays.stream(axes).map(weights -> new Candidate(path, weights, weights, 0)).toList();
  }

  @Override
  public void heldOutScores(List<Trajectory> paths, int[] heldOut, ScoreSink sink) {
    Training training = paths.get(0).trial.training();
    double[][] stacked =
        paths.stream()
            .flatMap(path -> Arrays.stream(path.directions(path.length())))
            .toArray(double[][]::new);
    double[] meanScores = new double[stacked.length];
    Vectors.dots(stacked, 0, stacked.length, training.means, meanScores);
    design.scan(
        heldOut,
        slab -> {
          double[][] scores = slab.times(stacked, compute);
          for (int i = 0; i < scores.length; i++) {
            Vectors.shift(-meanScores[i], scores[i]);
          }
          double[][][] byPath = new double[paths.size()][][];
          for (int i = 0, from = 0; i < byPath.length; from += byPath[i++].length) {
            byPath[i] = Arrays.copyOfRange(scores, from, from + paths.get(i).length());
          }
          sink.accept(slab.rows(), byPath);
        },
        compute);
  }

  @Override
  public Lift lift() {
    return (path, components) ->
        Solution.amongColumns(path, path.directions(components), path.images(components));
  }
}
