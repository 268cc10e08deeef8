package io.ppls.auto;

import io.ppls.data.Stretch;
import io.ppls.error.Numbers;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.List;

/** One kernel that a view gives. */
sealed interface KernelVariant {
  /** A spectrum is cut into so many parts for its ranges. */
  int PARTS = 4;

  String name();

  /** The inner products of the parts from one up to another, and of all that is no spectrum. */
  record Linear(int from, int to) implements KernelVariant {
    static final Linear WHOLE = new Linear(0, PARTS);

    @Override
    public String name() {
      return equals(WHOLE)
          ? "linear"
          : "linear, " + 100 * from / PARTS + "% to " + 100 * to / PARTS + "% of the spectrum";
    }

    /** [column]: 1 for those that it uses, else 0. */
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
