package io.ppls.job;

import io.ppls.avro.Provenance;
import io.ppls.data.Dataset;
import io.ppls.data.Predictors;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.error.FitWarning;
import io.ppls.learner.Fit;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.records.Version;
import io.ppls.result.Origin;
import io.ppls.result.Result;
import io.ppls.result.Suspects;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.spec.CheckedSpec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Makes a result of a fit, whichever learner it came from. */
record ResultAssembly(CheckedSpec spec, Fit fit, Diagnosis diagnosis) {
  private static final int MOST_SPECTRA = 12;
  private static final int SPECTRA_VALUES = 12_000;

  Result result(
      String jobId, List<FitWarning> ofReading, List<FitWarning> ofData, Compute compute) {
    TrainingRows rows = rows();
    // Intervals, suspects and limits for the RMSE all assume measured responses.
    boolean measured = spec.data().responses().classes().isEmpty();
    FitIntervals intervals = measured ? FitIntervals.of(spec, fit, rows) : FitIntervals.NONE;
    Calibration calibration = calibration(intervals.conformal());
    TrainingFigures figures =
        new TrainingFigures(rows, diagnosis.components(), diagnosis.curves(), spectra());
    Suspects suspects =
        measured ? new SuspectRows(spec, fit, calibration).find(rows, compute) : Suspects.NONE;
    TrainingFigures ofAllRows = new SetAsideFigures(spec, fit, calibration).addedTo(figures);
    return new Result(
        new Origin(jobId, Map.of(), provenance(), null),
        calibration,
        fit.choice(),
        fit.assessment()
            .map(
                found ->
                    measured
                        ? found.with(new HeldOutConfidence(spec).of(found, ofAllRows.rows()))
                        : found)
            .map(found -> found.onSecondInstrument(fit.heldOut())),
        Optional.of(ofAllRows),
        suspects,
        Optional.empty(),
        Stream.of(
                ofReading,
                spec.warnings(),
                ofData,
                new DataWarnings(spec, fit)
                    .crowdedKnots(diagnosis.curves().rug()).stream().toList(),
                fit.warnings(),
                suspects.warnings(),
                intervals.warnings())
            .flatMap(List::stream)
            .toList());
  }

  private Provenance provenance() {
    Provenance provenance = new Provenance();
    provenance.setVersion(Version.CURRENT);
    provenance.setSpec(spec.effective());
    provenance.setRows(spec.data().rowCount());
    provenance.setForm(fit.effort().route());
    provenance.setFits(fit.effort().fits());
    provenance.setFallbacks(fit.effort().fallbacks());
    provenance.setKernels(Vectors.kernelName());
    return provenance;
  }

  private Calibration calibration(Optional<Conformal> intervals) {
    Variables variables =
        new Variables(
            spec.data().predictors().names(),
            fit.model().regressions().get(0).features().categories(),
            spec.data().responses().names(),
            spec.choice().axes().axes(),
            diagnosis.ranges().minimums(),
            diagnosis.ranges().maximums(),
            Variables.leastOf(spec.data().responses().values()),
            spec.data().responses().classes());
    return new Calibration(
        variables,
        fit.model(),
        diagnosis.domains(),
        intervals,
        diagnosis.jackknife(),
        Optional.empty());
  }

  private TrainingRows rows() {
    int[] sample = fit.sample().rows();
    Dataset rows = spec.data().subset(sample);
    return new TrainingRows(
        rows.rowNumbers(),
        spec.labelsOf(sample),
        Vectors.of(
            spec.effective().getWeightColumn() == null ? 0 : sample.length,
            rows.weights()::asGiven),
        rows.responses().values(),
        diagnosis.fitted(),
        fit.heldOut().predictions(),
        diagnosis.novelty());
  }

  private double[][] spectra() {
    Predictors predictors = spec.data().predictors();
    if (spec.choice().axes().axes().isEmpty()) {
      return new double[0][];
    }
    int[] rows =
        RowSample.among(
            spec.data().rowCount(), Math.min(MOST_SPECTRA, SPECTRA_VALUES / predictors.count()));
    return Matrices.of(rows.length, i -> predictors.row(rows[i]));
  }
}
