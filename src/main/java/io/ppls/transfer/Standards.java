package io.ppls.transfer;

import io.ppls.linalg.Matrices;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import java.util.stream.IntStream;

/**
 * Samples that were scanned on both instruments. They need no responses.
 *
 * @param first [standard][input of a model]: on the instrument of the training rows
 * @param second the same on the instrument that the model is for
 */
public record Standards(double[][] first, double[][] second) {
  /** With fewer, none could be held out while the others still show how the instruments differ. */
  public static final int FEWEST = 3;

  public int count() {
    return first.length;
  }

  /** The standards take turns among the folds. */
  int[] inFold(int fold, int folds) {
    return IntStream.range(0, count()).filter(j -> j % folds == fold).toArray();
  }

  int[] outsideFold(int fold, int folds) {
    return IntStream.range(0, count()).filter(j -> j % folds != fold).toArray();
  }

  Standards subset(int[] some) {
    return new Standards(
        Matrices.of(some.length, i -> first[some[i]]),
        Matrices.of(some.length, i -> second[some[i]]));
  }

  /** How much more a model predicts from the second instrument's scan, as [response][standard]. */
  double[][] shifts(Model model, Compute compute) {
    return Matrices.transpose(
        Matrices.minus(
            model.predict(Matrices.copy(second), compute),
            model.predict(Matrices.copy(first), compute)));
  }
}
