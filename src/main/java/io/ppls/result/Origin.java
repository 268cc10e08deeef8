package io.ppls.result;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Provenance;
import io.ppls.avro.Timings;
import io.ppls.avro.ValidationSpec;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The job that a result came from. Its records are only passed on, so they stay as they are. */
public record Origin(
    String jobId, Map<String, String> labels, Provenance provenance, @Nullable Timings timings) {

  /** Throws a JobException if the result has none. */
  public FitSpec spec() {
    FitSpec spec = provenance.getSpec();
    if (spec == null) {
      throw new JobException(
          ErrorCode.INVALID_MODEL,
          "The model lacks its provenance, so there is nothing to report. Fit it again.");
    }
    return spec;
  }

  /** The column that weighed the training rows. It also weighs the test rows that have it. */
  public Optional<String> weightColumn() {
    return Optional.ofNullable(provenance.getSpec()).map(FitSpec::getWeightColumn);
  }

  /** The column whose groups the folds kept whole. */
  public Optional<String> groupColumn() {
    return Optional.ofNullable(provenance.getSpec())
        .map(FitSpec::getValidation)
        .map(ValidationSpec::getColumn);
  }

  /** As in "110 fits in 25 ms". */
  public String effort() {
    return Numbers.count(provenance.getFits(), "fit")
        + " in "
        + Numbers.brief(Math.ceil(timings == null ? 0 : timings.getFitMillis()))
        + " ms";
  }
}
