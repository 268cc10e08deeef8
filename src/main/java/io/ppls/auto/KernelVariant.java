package io.ppls.auto;

import io.ppls.data.Stretch;
import io.ppls.data.Weights;
import io.ppls.error.Numbers;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.Ranks;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.List;

/** One kernel on a representation of the rows. */
sealed interface KernelVariant {
  /** The number of equal parts of a spectrum, from which its ranges are made. */
  int PARTS = 4;

  /** Takes what each column along the spectrum is called. */
  String name(List<String> ticks);

  /** The inner products over some consecutive parts of the spectrum, and all other columns. */
  record Linear(int from, int to) implements KernelVariant {
    static final Linear WHOLE = new Linear(0, PARTS);

    @Override
    public String name(List<String> ticks) {
      if (equals(WHOLE)) {
        return "linear";
      }
      Ranges parts = new Ranges(ticks.size(), PARTS);
      return "linear, "
          + ticks.get(parts.start(from))
          + " to "
          + ticks.get(Math.max(0, parts.start(to) - 1));
    }

    /** Gives 1 for each column that it uses, and 0 for the others. */
    double[] mask(List<Stretch> spectra, int columns) {
      int[] along = Stretch.positionsOf(spectra);
      Ranges parts = new Ranges(along.length, PARTS);
      double[] mask = Vectors.filled(columns, 1);
      for (int i = 0; i < along.length; i++) {
        mask[along[i]] = i >= parts.start(from) && i < parts.start(to) ? 1 : 0;
      }
      return mask;
    }
  }

  /** A kernel that falls with the distance between rows. Its model must keep training rows. */
  sealed interface Local extends KernelVariant {
    double width();

    /** The distance that one column adds between two rows drawn by weight, on average. */
    double meanDistance(double[] column, Weights weights);

    KernelFunction function(double gamma);

    default double gamma(double meanDistance) {
      return meanDistance > 0 ? width() / meanDistance : width();
    }

    /** Takes the width as relative to the mean distance between these rows. */
    default KernelFunction on(double[][] rows, Weights weights) {
      double[] distances =
          Vectors.of(
              rows[0].length, j -> meanDistance(Vectors.of(rows.length, i -> rows[i][j]), weights));
      return function(gamma(Vectors.sum(distances)));
    }
  }

  /** exp(-width * the sum of absolute differences / its mean between the training rows). */
  record Laplacian(double width) implements Local {
    @Override
    public String name(List<String> ticks) {
      return "Laplacian " + Numbers.brief(width);
    }

    @Override
    public double meanDistance(double[] column, Weights weights) {
      return Ranks.meanDifference(column, weights);
    }

    @Override
    public KernelFunction function(double gamma) {
      return new KernelFunction.Laplacian(gamma);
    }
  }

  /** exp(-width * squared distance / its mean between the training rows). */
  record Gaussian(double width) implements Local {
    @Override
    public String name(List<String> ticks) {
      return "Gaussian " + Numbers.brief(width);
    }

    @Override
    public double meanDistance(double[] column, Weights weights) {
      return 2 * weights.variance(column) * weights.freedom() / weights.total();
    }

    @Override
    public KernelFunction.Gaussian function(double gamma) {
      return new KernelFunction.Gaussian(gamma);
    }
  }
}
