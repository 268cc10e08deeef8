package io.ppls.job;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.Scheme;
import io.ppls.data.Dataset;
import io.ppls.data.Replicates;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Assessment;
import io.ppls.selection.Confidence;
import io.ppls.spec.CheckedSpec;
import java.util.Arrays;
import java.util.Optional;

/** Works out how sure a fit's errors are, while the groups of its rows are still known. */
record HeldOutConfidence(CheckedSpec spec) {
  /** An odd number with well-mixed bits, for hashing. */
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** The rows may be a sample, in the order of the dataset. */
  Optional<Confidence> of(Assessment assessment, TrainingRows rows) {
    Dataset data = spec.data();
    int[] all = groups();
    int[] groups = new int[all.length == 0 ? 0 : rows.count()];
    for (int row = 0, i = 0; i < groups.length; row++) {
      if (data.rowNumbers()[row] == rows.numbers()[i]) {
        groups[i++] = all[row];
      }
    }
    double size =
        all.length == 0 && data.weights().isUniform()
            ? data.rowCount()
            : new Replicates(data.rowCount(), all, data.weights()).effectiveSize();
    return rows.confidence(assessment.rmse(), groups, rows.count() < data.rowCount(), size);
  }

  /**
   * A fold column may only number the folds, so of its rows only those with the same responses are
   * taken for one sample. A hash tells them apart without a map of all rows.
   */
  private int[] groups() {
    Dataset data = spec.data();
    if (requireNonNull(spec.effective().getValidation()).getScheme() != Scheme.COLUMN) {
      return data.groups();
    }
    int[] samples = new int[data.rowCount()];
    Arrays.setAll(
        samples,
        row -> {
          long hash = data.groups()[row] * MIXER;
          for (double[] response : data.responses().values()) {
            hash = (Long.rotateLeft(hash, 29) ^ Double.doubleToLongBits(response[row])) * MIXER;
          }
          return Long.hashCode(hash);
        });
    return samples;
  }
}
