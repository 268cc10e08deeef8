package io.ppls.records;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.Failure;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Provenance;
import io.ppls.avro.Status;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The records of results that have no model, or no room for all of it. */
public final class Results {
  private Results() {}

  public static FitResult failed(String jobId, JobException fault) {
    FitResult result = empty(jobId, Status.FAILED);
    result.setError(new Failure(fault.code().name(), requireNonNull(fault.getMessage())));
    return result;
  }

  /** Leaves out what prediction does not need, and says so. */
  public static void slim(FitResult result, int bytes) {
    result.setDiagnostics(null);
    result.setTestPoints(null);
    Model model = requireNonNull(result.getModel());
    model.setProjection(null);
    model.setDomain(null);
    model.setIntervals(null);
    FitWarning omitted =
        FitWarning.of(
            "DIAGNOSTICS_OMITTED",
            "The whole result has %,d bytes, more than its topic accepts, so intervals, scores, loadings and per-row output were left out. The model predicts as usual.",
            bytes);
    result.setWarnings(
        Stream.concat(
                result.getWarnings().stream(), ResultWriter.warnings(List.of(omitted)).stream())
            .toList());
  }

  public static FitResult empty(String jobId, Status status) {
    Provenance provenance = new Provenance();
    provenance.setVersion(Version.CURRENT);
    return new FitResult(
        jobId, status, Map.of(), List.of(), null, null, null, null, null, null, provenance);
  }
}
