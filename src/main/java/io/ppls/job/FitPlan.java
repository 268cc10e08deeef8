package io.ppls.job;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.Provenance;
import io.ppls.avro.Scheme;
import io.ppls.avro.Status;
import io.ppls.avro.Timings;
import io.ppls.avro.ValidationSpec;
import io.ppls.avro.Warning;
import io.ppls.engine.Fit;
import io.ppls.engine.Fitter;
import io.ppls.engine.Route;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.result.FitRecords;
import io.ppls.result.ModelWriter;
import io.ppls.result.Results;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Limits;
import io.ppls.spec.SpecCheck;
import io.ppls.spec.Warnings;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleConsumer;

/** A spec checked against a table: sized, and ready to run. */
public final class FitPlan {
  private final Table table;
  private final CheckedSpec spec;
  private final Fitter fitter;
  private final long planningNanos;

  private FitPlan(Table table, CheckedSpec spec, Fitter fitter, long planningNanos) {
    this.table = table;
    this.spec = spec;
    this.fitter = fitter;
    this.planningNanos = planningNanos;
  }

  /** Checks and sizes a fit without doing any of its arithmetic, or throws a JobException. */
  public static FitPlan of(FitSpec spec, Table table, Limits limits) {
    long start = System.nanoTime();
    CheckedSpec checked = CheckedSpec.of(spec, table, limits);
    Fitter fitter = new Fitter(checked.data(), checked.settings(), checked.folds());
    SpecCheck.withinLimit((double) fitter.fits(), Integer.MAX_VALUE, "fits", "limits.folds");
    SpecCheck.withinLimit(fitter.work(), limits.maxWork(), "multiply-adds to do", "limits.work");
    return new FitPlan(table, checked, fitter, System.nanoTime() - start);
  }

  /** An upper estimate of the heap that {@link #of} needs: folds, responses, names and penalty. */
  static long planningBytes(FitSpec spec, Table table, Limits limits) {
    ValidationSpec validation = requireNonNullElse(spec.getValidation(), new ValidationSpec());
    BasisSpec basis = requireNonNullElse(spec.getBasis(), new BasisSpec());
    PenaltySpec penalty = requireNonNullElse(spec.getPenalty(), new PenaltySpec());
    double rows = table.rows().length;
    double repeats = Math.max(1, requireNonNullElse(validation.getRepeats(), 1));
    boolean foldPerRow =
        validation.getScheme() == Scheme.LEAVE_ONE_OUT || validation.getScheme() == Scheme.COLUMN;
    double folds =
        Math.min(
            rows, foldPerRow ? rows : Math.max(0, requireNonNullElse(validation.getFolds(), 10)));
    double blockSize =
        basis.getType() == BasisType.SPLINE
            ? Math.max(1, requireNonNullElse(basis.getSize(), 22))
            : 1;
    if (repeats * folds > limits.maxFolds()
        || repeats * rows > limits.maxRows()
        || blockSize > limits.maxBasisSize()) {
      // Refused before any of this is allocated, and in clearer words than a lack of memory.
      repeats = 0;
      blockSize = 1;
    }
    double bandwidth = Math.max(0, Math.min(20, requireNonNullElse(penalty.getOrder(), 2)));
    double perColumn = 96 + blockSize * (32 + 8 * bandwidth);
    return (long)
        (rows * (32 + 8.0 * spec.getResponses().size())
            + repeats * (8 * rows + 64 * folds)
            + table.columns().size() * perColumn);
  }

  /** The same plan by every route that can carry it out, to compare them. */
  public List<FitPlan> alternatives() {
    return fitter.alternatives().stream()
        .map(other -> new FitPlan(table, spec, other, planningNanos))
        .toList();
  }

  /** The planner's estimate of the time, in multiply-adds. */
  public double work() {
    return fitter.work();
  }

  public Route route() {
    return fitter.route();
  }

  /** An upper estimate of the heap that {@link #run} needs besides the table. */
  public long memoryBytes(int threads) {
    return fitter.memoryBytes(threads);
  }

  /**
   * Fits, or throws a JobException. The caller adds labels, origin, digest and the other times.
   *
   * @param progress hears the share of fits done, from one thread at a time
   */
  public FitResult run(String jobId, Compute compute, DoubleConsumer progress) {
    long start = System.nanoTime();
    Fit fit = fitter.run(compute, progress);
    List<Warning> warnings = new ArrayList<>(spec.warnings());
    if (fit.grid() != null) {
      warnings.addAll(Warnings.aboutChoice(spec, fit.grid(), fit.choice()));
    }
    FitResult result = Results.empty(jobId, Status.SUCCEEDED);
    result.setWarnings(warnings);
    result.setValidation(FitRecords.validation(fit, spec));
    result.setSelected(FitRecords.selected(fit, spec));
    result.setModel(ModelWriter.write(fit, spec.data()));
    result.setDiagnostics(FitRecords.diagnostics(fit, spec.data(), table.rowLabels()));
    Provenance provenance = requireNonNull(result.getProvenance());
    provenance.setSpec(spec.effective());
    provenance.setRows(spec.data().rowCount());
    provenance.setFits(fitter.fits());
    provenance.setFallbacks(fit.fallbacks());
    provenance.setForm(route().name().toLowerCase(Locale.ROOT));
    provenance.setKernels(Vectors.kernelName());
    result.setTimings(new Timings(0.0, 0.0, (planningNanos + System.nanoTime() - start) / 1e6));
    return result;
  }
}
