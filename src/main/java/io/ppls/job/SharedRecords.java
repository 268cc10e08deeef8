package io.ppls.job;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import io.ppls.avro.Status;
import io.ppls.avro.Warning;
import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Predictors;
import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.Jackknife;
import io.ppls.diagnostics.Novelty;
import io.ppls.engine.RowSample;
import io.ppls.error.Names;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.TestSet;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.records.CalibrationRecords;
import io.ppls.records.Results;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a result that do not depend on how its model was found. */
record SharedRecords(CheckedSpec spec) {
  private static final int MOST_SPECTRA = 12;
  private static final int SPECTRA_VALUES = 12_000;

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
    diagnostics.setSpectra(spectra());
    return diagnostics;
  }

  /**
   * Adds the model, novelty and intervals. The predictions are [response][sampled row], or none.
   */
  void bound(
      FitResult result,
      io.ppls.model.Model model,
      ColumnSummary ranges,
      Domains domains,
      Optional<Jackknife> jackknife,
      Optional<Novelty> novelty,
      double[][] heldOut) {
    Diagnostics rows = requireNonNull(result.getDiagnostics());
    novelty.ifPresent(found -> rows.setNovelty(Doubles.list(found.heldOut())));
    Optional<Conformal> intervals =
        Optional.of(heldOut)
            .filter(any -> any.length > 0)
            .map(
                any ->
                    Conformal.of(
                        Matrices.minus(heldOut, Doubles.arrays(rows.getObserved())),
                        novelty.map(Novelty::heldOut).orElse(new double[rows.getRows().size()]),
                        spec.data()
                            .weights()
                            .subset(RowSample.of(spec.plan().problem()).allRows())));
    Variables variables =
        new Variables(
            spec.data().predictors().names(),
            model.regressions().get(0).features().categories(),
            spec.data().responses().names(),
            spec.choice().axes().axes(),
            ranges.minimums(),
            ranges.maximums());
    result.setModel(
        CalibrationRecords.write(
            new Calibration(variables, model, domains, intervals, jackknife, Optional.empty())));
  }

  /** Adds all warnings, and the figures of any test rows, to a result that has its model. */
  FitResult finish(FitResult result, List<Warning> ofSearch, Compute compute) {
    double[] q2 = Doubles.array(requireNonNull(result.getSelected()).getQ2());
    result.setWarnings(
        Stream.of(spec.warnings(), new DataWarnings(spec, q2).all(compute), ofSearch)
            .flatMap(List::stream)
            .toList());
    int[] test = spec.choice().rows().test();
    if (test.length == 0) {
      return result;
    }
    return new Evaluation(
            result,
            TestSet.of(result, spec.choice().table(), test, spec.choice().labels(), compute))
        .addedToResult();
  }

  private @Nullable List<List<Double>> spectra() {
    Predictors predictors = spec.data().predictors();
    int count = Math.min(MOST_SPECTRA, SPECTRA_VALUES / Math.max(1, predictors.count()));
    return spec.choice().axes().axes().isEmpty() || count == 0
        ? null
        : Arrays.stream(Ranges.evenlySpaced(spec.data().rowCount(), count))
            .mapToObj(row -> Doubles.list(predictors.row(row)))
            .toList();
  }
}
