package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.features.Design;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;

/** Multiplies weight vectors by their trials' centred training X'X, in one of three ways. */
interface Covariance {
  double[][] times(List<Trial> trials, double[][] vectors);

  static Covariance of(Route route, Workspace space, Compute compute) {
    return switch (route) {
      case GRAM -> (trials, vectors) -> byFoldGram(trials, vectors, compute);
      case DOWNDATED -> new Downdated(space, compute);
      case DIRECT -> (trials, vectors) -> direct(space, trials, vectors, compute);
      case DUAL -> throw new IllegalArgumentException("The dual form works among rows.");
    };
  }

  private static double[][] byFoldGram(List<Trial> trials, double[][] vectors, Compute compute) {
    double[][] products = new double[vectors.length][];
    Runs.forEach(
        trials,
        Trial::training,
        (from, to) -> {
          double[][] gram = trials.get(from).training().gram;
          double[][] some =
              Products.timesSymmetric(Arrays.copyOfRange(vectors, from, to), gram, compute);
          System.arraycopy(some, 0, products, from, some.length);
        });
    return centre(trials, vectors, products);
  }

  private static double[][] direct(
      Workspace space, List<Trial> trials, double[][] vectors, Compute compute) {
    int columns = vectors[0].length;
    double[] meanScores =
        Vectors.of(vectors.length, i -> Vectors.dot(trials.get(i).training().means, vectors[i]));
    Ranges stripes =
        space.stripes(2.0 * Math.max(8, vectors.length) * space.frame.design().nonZerosPerRow());
    IntFunction<double[][]> stripeSum =
        stripe -> {
          double[][] sum = Matrices.zeros(vectors.length, columns);
          space.scan(
              stripes,
              stripe,
              slab -> {
                double[][] scores = slab.times(vectors, compute);
                for (int i = 0; i < scores.length; i++) {
                  keepTraining(scores[i], meanScores[i], trials.get(i).fold(), slab.rows());
                }
                slab.addTransposeTimes(scores, sum, compute);
                compute.checkpoint();
              });
          return sum;
        };
    return compute.reduce(
        stripes.count(),
        stripeSum,
        (total, part) -> {
          Matrices.addScaled(1, part, total);
          return total;
        });
  }

  private static void keepTraining(double[] scores, double mean, Fold fold, int[] rows) {
    for (int i = 0; i < rows.length; i++) {
      scores[i] = fold.holdsOut(rows[i]) ? 0 : scores[i] - mean;
    }
  }

  private static double[][] centre(List<Trial> trials, double[][] vectors, double[][] products) {
    for (int i = 0; i < vectors.length; i++) {
      Training training = trials.get(i).training();
      double meanScore = Vectors.dot(training.means, vectors[i]);
      Vectors.addScaled(-training.count * meanScore, training.means, products[i]);
    }
    return products;
  }

  /** One product with the Gram matrix of all rows, less each fold's held-out rows. */
  final class Downdated implements Covariance {
    private final Workspace space;
    private final Compute compute;
    private final IdentityHashMap<Fold, Design.Slab> heldOut = new IdentityHashMap<>();

    private Downdated(Workspace space, Compute compute) {
      this.space = space;
      this.compute = compute;
    }

    @Override
    public double[][] times(List<Trial> trials, double[][] vectors) {
      double[][] products = Products.timesSymmetric(vectors, space.total.gram(), compute);
      Runs.forEach(
          trials,
          Trial::training,
          (from, to) -> {
            Design.Slab slab =
                heldOut.computeIfAbsent(
                    trials.get(from).fold(), fold -> space.frame.design().slab(fold.heldOut()));
            double[][] scores = slab.times(Arrays.copyOfRange(vectors, from, to), compute);
            for (double[] row : scores) {
              Vectors.scale(-1, row);
            }
            slab.addTransposeTimes(scores, Arrays.copyOfRange(products, from, to), compute);
          });
      return centre(trials, vectors, products);
    }
  }
}
