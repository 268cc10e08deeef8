package io.ppls.auto;

import io.ppls.data.Stretch;
import io.ppls.error.Numbers;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.List;

/** One kernel on a representation of the rows. */
sealed interface KernelVariant {
  /** The number of equal parts of a spectrum, from which its ranges are made. */
  int PARTS = 4;

  String name();

  /** The inner products over some consecutive parts of the spectrum, and all other columns. */
  record Linear(int from, int to) implements KernelVariant {
    static final Linear WHOLE = new Linear(0, PARTS);

    @Override
    public String name() {
      return equals(WHOLE)
          ? "linear"
          : "linear, " + 100 * from / PARTS + "% to " + 100 * to / PARTS + "% of the spectrum";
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

  /** exp(-width * squared distance / the mean of those between the training rows). */
  record Gaussian(double width) implements KernelVariant {
    @Override
    public String name() {
      return "Gaussian " + Numbers.brief(width);
    }

    double gamma(double meanSquaredDistance) {
      return meanSquaredDistance > 0 ? width / meanSquaredDistance : width;
    }
  }
}
