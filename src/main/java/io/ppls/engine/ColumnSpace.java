package io.ppls.engine;

import io.ppls.design.Blocks;
import io.ppls.design.Design;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ComponentPath.State;
import io.ppls.solver.ProposedDirection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** The space of design columns: directions are weight vectors, in the data's units. */
final class ColumnSpace implements ModelSpace {

  /** A rough trial may lose five digits more than others. */
  private static final double ROUGH = 1e5;

  private final Blocks blocks;
  private final List<Trial> trials;
  private final ColumnRoute.Covariance covariance;
  private final boolean usesGram;
  private final boolean rough;
  private final Compute compute;
  private final Design design;

  /** [trial]; empty unless the method is least squares. */
  private final List<LeastSquares> leastSquares;

  private final ColumnRounding rounding;

  /** The trials must all have the same {@link PreparedData}. */
  ColumnSpace(
      Problem problem,
      List<Trial> trials,
      ColumnRoute.Covariance covariance,
      boolean usesGram,
      Compute compute) {
    Training any = trials.get(0).training();
    this.blocks = problem.blocks();
    this.trials = trials;
    this.covariance = covariance;
    this.usesGram = usesGram;
    this.rough = problem.settings().estimator().rough();
    this.compute = compute;
    this.design = any.prepared.design();
    this.leastSquares =
        problem.settings().estimator().isLeastSquares()
            ? trials.stream().map(trial -> new LeastSquares(problem, trial, compute)).toList()
            : List.of();
    this.rounding = ColumnRounding.of(design, any.total);
  }

  @Override
  public int trials() {
    return trials.size();
  }

  @Override
  public Start start(int trial) {
    return trials.get(trial).start(Matrices.copy(trials.get(trial).training().cross));
  }

  @Override
  public double[][] precondition(int[] numbers, double[][] residuals) {
    double[][] directions = Matrices.copy(residuals);
    for (int i = 0; i < directions.length; i++) {
      if (leastSquares.isEmpty()) {
        trials.get(numbers[i]).metric().apply(directions[i]);
      } else {
        leastSquares.get(numbers[i]).precondition(directions[i]);
      }
    }
    return directions;
  }

  @Override
  public double[][] multiply(int[] numbers, double[][] directions) {
    double[][] images = covarianceTimes(numbers, directions);
    for (int i = 0; !leastSquares.isEmpty() && i < images.length; i++) {
      leastSquares.get(numbers[i]).addPenalty(directions[i], images[i]);
    }
    return images;
  }

  @Override
  public State checkPrecision(ProposedDirection proposal, double energy) {
    Training training = trials.get(proposal.path().trial()).training();
    double[] direction = training.withoutConstants(proposal.direction());
    double[] magnitudes = rounding.magnitudes();
    double[] noise = rounding.noise();
    double gainError = 0;
    double columnEnergy = 0;
    double noiseEnergy = 0;
    for (int j = 0; j < direction.length; j++) {
      double error = Math.abs(direction[j]) * noise[j];
      gainError += error;
      noiseEnergy += error * error;
      columnEnergy += direction[j] * direction[j] * magnitudes[j];
    }
    gainError *= proposal.responseSize();
    if (!leastSquares.isEmpty()) {
      gainError += leastSquares.get(proposal.path().trial()).penaltyError(proposal);
    }
    if (Math.abs(Vectors.dot(proposal.source(), proposal.direction())) <= gainError) {
      return State.EXHAUSTED;
    }
    double amplification = ColumnRounding.GRAM_AMPLIFICATION * (rough ? ROUGH : 1);
    if (usesGram && columnEnergy >= amplification * energy) {
      return rough ? State.EXHAUSTED : State.IMPRECISE;
    }
    // Rounding errors in every cell would give scores of up to this size by themselves.
    double extent = training.count + direction.length;
    return energy <= extent * noiseEnergy ? State.EXHAUSTED : State.OPEN;
  }

  @Override
  public List<ProposedDirection> principalDirections(ComponentPath path, int count) {
    Metric metric = trials.get(path.trial()).metric();
    UnaryOperator<double[]> whitenedCovariance =
        axis -> {
          double[] weights = axis.clone();
          metric.toWeights(weights);
          double[] image = covarianceTimes(new int[] {path.trial()}, new double[][] {weights})[0];
          metric.whiten(image);
          return image;
        };
    double[][] axes = Lanczos.leading(whitenedCovariance, design.columns(), count, compute);
    Arrays.stream(axes).forEach(metric::toWeights);
    return Arrays.stream(axes)
        .map(weights -> new ProposedDirection(path, weights, weights, 0))
        .toList();
  }

  @Override
  public ComponentPath finish(ComponentPath ended) {
    ComponentPath path =
        leastSquares.isEmpty() ? ended : leastSquares.get(ended.trial()).finish(ended, blocks);
    if (blocks.predictorColumns() < blocks.columns()) {
      double[] center = trials.get(path.trial()).training().center();
      Arrays.stream(path.directions(path.length()))
          .forEach(direction -> blocks.averageUnseenLevels(center, direction));
    }
    return path;
  }

  @Override
  public void heldOutScores(List<ComponentPath> paths, int[] heldOut, ScoreSink sink) {
    double[] means = trials.get(paths.get(0).trial()).training().columns.means();
    double[][] stacked =
        paths.stream()
            .flatMap(path -> Arrays.stream(path.directions(path.length())))
            .toArray(double[][]::new);
    double[] meanScores = new double[stacked.length];
    Vectors.dots(stacked, 0, stacked.length, means, meanScores);
    design.scan(
        heldOut,
        slab -> {
          double[][] scores = slab.times(stacked, compute);
          for (int i = 0; i < scores.length; i++) {
            Vectors.shift(-meanScores[i], scores[i]);
          }
          for (int i = 0, from = 0; i < paths.size(); from += paths.get(i++).length()) {
            sink.accept(
                i, slab.rows(), Arrays.copyOfRange(scores, from, from + paths.get(i).length()));
          }
        },
        compute);
  }

  @Override
  public double[] squaredResiduals(ComponentPath path, int[] rows, double[][] scores) {
    Trial trial = trials.get(path.trial());
    Metric scaling = trial.metric().withoutPenalty();
    double[][] loadings = path.images(path.length());
    return Vectors.of(
        rows.length,
        i -> {
          double[] rest = design.row(rows[i]);
          Vectors.subtract(trial.training().columns.means(), rest);
          Vectors.addRows(
              Vectors.of(scores.length, a -> -scores[a][i]), 0, loadings, 0, loadings.length, rest);
          scaling.whiten(rest);
          return Vectors.dot(rest, rest);
        });
  }

  @Override
  public IntFunction<Solution> solutions(ComponentPath path) {
    Trial trial = trials.get(path.trial());
    return count -> Solution.amongColumns(trial, path, path.directions(count), path.images(count));
  }

  /** Columns that are constant in a fold are masked, as their sums are only rounding errors. */
  private double[][] covarianceTimes(int[] numbers, double[][] directions) {
    List<Training> trainings = new ArrayList<>(numbers.length);
    double[][] vectors = new double[numbers.length][];
    for (int i = 0; i < numbers.length; i++) {
      trainings.add(trials.get(numbers[i]).training());
      vectors[i] = trainings.get(i).withoutConstants(directions[i]);
    }
    double[][] products = covariance.times(trainings, vectors);
    for (int i = 0; i < products.length; i++) {
      products[i] = trainings.get(i).withoutConstants(products[i]);
    }
    return products;
  }
}
