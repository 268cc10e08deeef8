package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One trial's held-out residuals, summed as they come. A cell is count * responses + response,
 * where count 0 is the training mean alone.
 */
final class FoldErrors {
  /** A sampled row's residual in each cell. */
  record SampledRow(int slot, double[] residuals) {}

  final Fold fold;
  final int lambdaIndex;
  final int components;
  final double[] squares;
  final double[] sums;
  final List<SampledRow> sampled = new ArrayList<>();

  FoldErrors(Trial trial, int components) {
    this.fold = trial.fold();
    this.lambdaIndex = trial.lambdaIndex();
    this.components = components;
    this.squares = new double[(components + 1) * trial.responseWeights().length];
    this.sums = new double[squares.length];
  }

  /**
   * The last cell takes all steps that are left: least squares has one per response, and one cell.
   */
  int stepsIn(int count, Trajectory path) {
    return count == components ? path.length() : Math.min(count, path.length());
  }

  /**
   * Takes scores [component][row] of some held-out rows.
   *
   * @param counts false if the rows are in the sums already, and only wanted for the sample
   */
  void add(Trajectory path, int[] rows, double[][] scores, RowSample sample, boolean counts) {
    Training training = path.trial.training();
    int responses = training.responseMeans.length;
    int firstSampled = sampled.size();
    int[] positions = sampleAmong(rows, sample);
    for (int r = 0; r < responses; r++) {
      double[] residuals = Vectors.pick(training.frame.responses()[r], rows);
      Vectors.shift(-training.responseMeans[r], residuals);
      int used = 0;
      for (int count = 0; count <= components; count++) {
        for (; used < stepsIn(count, path); used++) {
          Vectors.addScaled(-path.responseLoadings.get(used)[r], scores[used], residuals);
        }
        int cell = count * responses + r;
        if (counts) {
          squares[cell] += Vectors.dot(residuals, residuals);
          sums[cell] += Vectors.sum(residuals);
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
    for (int i = 0; fold.repeat() == 0 && i < rows.length; i++) {
      int slot = sample.slotOf(rows[i]);
      if (slot >= 0) {
        positions[count++] = i;
        sampled.add(new SampledRow(slot, new double[squares.length]));
      }
    }
    return Arrays.copyOf(positions, count);
  }
}
