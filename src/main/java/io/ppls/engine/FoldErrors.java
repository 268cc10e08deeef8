package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * One trial's held-out residuals, as observed minus predicted. Arrays are indexed by cell, which is
 * component count * responses + response. With a count of 0, the training mean predicts.
 *
 * @param weight the total weight of the held-out rows
 * @param squares [cell]: the weighted sum of squared residuals
 * @param sums [cell]: the weighted sum of residuals
 */
public record FoldErrors(
    int lambdaIndex, double weight, double[] squares, double[] sums, List<SampledRow> sampled)
    implements Engine.TrialResult {
  /** A sampled row's residual in each cell, in the first repeat. */
  public record SampledRow(int slot, double[] residuals) {}

  /** The memory of one instance in doubles, without its sampled rows. */
  static double memory(Problem problem) {
    return 2.0 * problem.errorCells() + 20;
  }

  static List<FoldErrors> of(FoldFits fits, Problem problem, RowSample sample, Compute compute) {
    Fold fold = fits.fold();
    double weight = problem.data().weights().subset(fold.heldOut()).total();
    Optional<Moments> kept = sample.isWhole() ? Optional.empty() : fits.workspace().keptGram(fold);
    List<FoldErrors> errors = new ArrayList<>(fits.paths().size());
    BitSet needsRows = new BitSet();
    for (ComponentPath path : fits.paths()) {
      FoldErrors empty =
          new FoldErrors(
              fits.trial(path).lambdaIndex(),
              weight,
              new double[problem.errorCells()],
              new double[problem.errorCells()],
              new ArrayList<>());
      needsRows.set(
          errors.size(),
          kept.isEmpty() || !GramErrors.fill(empty, fits.training(), path, kept.get(), compute));
      errors.add(empty);
    }
    int[] rows =
        needsRows.isEmpty()
            ? Arrays.stream(sample.rows()).filter(fold::holdsOut).toArray()
            : fold.heldOut();
    fits.space()
        .heldOutScores(
            fits.paths(),
            rows,
            (i, some, scores) ->
                errors
                    .get(i)
                    .add(
                        fits.training(),
                        fits.paths().get(i),
                        new Scored(some, scores, needsRows.get(i)),
                        sample));
    return errors;
  }

  /**
   * The scores, [component][row], of some held-out rows.
   *
   * @param counts false if the sums include these rows already, and only the sample needs them
   */
  private record Scored(int[] rows, double[][] scores, boolean counts) {}

  /** How many steps a count uses. The last uses all, as least squares has one per response. */
  static int stepsIn(int count, int lastCount, ComponentPath path) {
    return count == lastCount ? path.length() : Math.min(count, path.length());
  }

  private void add(Training training, ComponentPath path, Scored heldOut, RowSample sample) {
    int responses = training.cross.length;
    int lastCount = squares.length / responses - 1;
    int firstSampled = sampled.size();
    int[] positions = training.fold.repeat() == 0 ? sampleAmong(heldOut.rows, sample) : new int[0];
    Weights weights = training.prepared.weights().subset(heldOut.rows);
    for (int r = 0; r < responses; r++) {
      double[] residuals = Vectors.pick(training.prepared.responses()[r], heldOut.rows);
      Vectors.shift(-training.responses.means()[r], residuals);
      int used = 0;
      for (int count = 0; count <= lastCount; count++) {
        for (; used < stepsIn(count, lastCount, path); used++) {
          Vectors.addScaled(-path.responseLoadings(used)[r], heldOut.scores[used], residuals);
        }
        int cell = count * responses + r;
        if (heldOut.counts) {
          squares[cell] += weights.sumOfSquares(residuals);
          sums[cell] += weights.sum(residuals);
        }
        for (int i = 0; i < positions.length; i++) {
          sampled.get(firstSampled + i).residuals[cell] = residuals[positions[i]];
        }
      }
    }
  }

  /** Makes room for the rows that are in the sample, and returns their positions among the rows. */
  private int[] sampleAmong(int[] rows, RowSample sample) {
    int[] positions = new int[rows.length];
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      int slot = sample.slotOf(rows[i]);
      if (slot >= 0) {
        positions[count++] = i;
        sampled.add(new SampledRow(slot, new double[squares.length]));
      }
    }
    return Arrays.copyOf(positions, count);
  }
}
