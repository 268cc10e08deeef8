package io.ppls.result;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import io.ppls.avro.Status;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The parts of a result that do not depend on how its model was found. */
record SharedRecords(CheckedSpec spec) {
  /** With the provenance, less the counts of fits. */
  FitResult result(String jobId, String form) {
    FitResult result = Results.empty(jobId, Status.SUCCEEDED);
    Provenance provenance = requireNonNull(result.getProvenance());
    provenance.setSpec(spec.effective());
    provenance.setRows(spec.data().rowCount());
    provenance.setForm(form);
    provenance.setKernels(Vectors.kernelName());
    return result;
  }

  /** Of the sampled rows, with nothing about components. The values are [response][sampled row]. */
  Diagnostics diagnostics(int[] sample, double[][] fitted, double[][] heldOut) {
    Dataset rows = spec.data().subset(sample);
    List<String> labels = spec.choice().labels();
    Diagnostics diagnostics = new Diagnostics();
    Stream.of("explainedX", "explainedY", "vip", "scores", "t2", "q", "rug")
        .forEach(field -> diagnostics.put(field, List.of()));
    diagnostics.setRows(Arrays.stream(rows.rowNumbers()).boxed().toList());
    diagnostics.setRowLabels(
        labels.isEmpty()
            ? List.of()
            : Arrays.stream(sample)
                .mapToObj(row -> Names.shorten(labels.get(spec.choice().rows().kept()[row])))
                .toList());
    diagnostics.setWeights(
        spec.effective().getWeightColumn() == null
            ? null
            : Doubles.list(Vectors.of(rows.rowCount(), rows.weights()::asGiven)));
    diagnostics.setObserved(Doubles.lists(rows.responses().values()));
    diagnostics.setFitted(Doubles.lists(fitted));
    diagnostics.setHeldOut(Doubles.lists(heldOut));
    return diagnostics;
  }

  /** Adds all warnings, and the figures of any test rows, to a result that has its model. */
  FitResult finish(FitResult result, List<Warning> ofSearch, Compute compute) {
    double[] q2 = Doubles.array(requireNonNull(result.getSelected()).getQ2());
    result.setWarnings(
        Stream.of(spec.warnings(), new DataWarnings(spec, q2).all(compute), ofSearch)
            .flatMap(List::stream)
            .toList());
    if (spec.choice().rows().test().length > 0) {
      new TestRows(spec.choice(), Predictor.of(result)).addTo(result, compute);
    }
    return result;
  }
}
