package io.ppls.job;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.diagnostics.Components;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.SampledRows;
import io.ppls.diagnostics.ScoreSpace;
import io.ppls.engine.RowSample;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes what a fit found as Avro records. */
public record FitRecords(CheckedSpec spec, Search search, Diagnosis diagnosis) {
  public FitResult result(String jobId, Compute compute) {
    SharedRecords shared = new SharedRecords(spec);
    FitResult result = shared.result(jobId, search.plan().route().name());
    result.setValidation(validation());
    result.setSelected(selected());

    result.setDiagnostics(diagnostics(shared));
    Provenance provenance = requireNonNull(result.getProvenance());

    provenance.setFits(search.plan().problem().fits());
    provenance.setFallbacks(search.fallbacks());
    shared.bound(
        result,
        search.regression().model(),
        diagnosis.ranges(),
        diagnosis.domains(search.regression().features()),
        Optional.ofNullable(diagnosis.jackknife()),
        diagnosis.novelty(),
        search.validation() == null ? new double[0][] : search.validation().heldOut().impartial());
    return shared.finish(result, new SearchWarnings(search, diagnosis).all(), compute);
  }

  private @Nullable Validation validation() {
    if (search.validation() == null) {
      return null;
    }
    ErrorGrid grid = search.validation().grid();
    return new Validation(
        list(grid.lambdas()),
        Arrays.stream(grid.mse()).map(Doubles::lists).toList(),
        list(grid.baselineMse()),
        list(grid.variances()),
        lists(grid.scores()),
        lists(grid.standardErrors()),
        search.plan().problem().folds().perRepeat());
  }

  private Selected selected() {
    if (search.validation() == null) {
      return new Selected(search.lambda(), search.components(), List.of(), List.of(), List.of());
    }
    Search.HeldOut heldOut = search.validation().heldOut();
    return new Selected(
        search.lambda(),
        search.components(),
        list(heldOut.rmse()),
        list(heldOut.q2()),
        list(heldOut.bias()));
  }

  private Diagnostics diagnostics(SharedRecords shared) {
    SampledRows sample = diagnosis.sample();
    Diagnostics diagnostics =
        shared.diagnostics(
            RowSample.of(search.plan().problem()).allRows(),
            sample.fitted(),
            search.validation() == null
                ? new double[0][]
                : search.validation().heldOut().predictions());
    diagnostics.setRug(lists(sample.rug()));
    diagnostics.setBands(
        diagnosis.bands().length == 0
            ? null
            : Arrays.stream(diagnosis.bands()).map(Doubles::lists).toList());

    Components components = diagnosis.components();
    List<ScoreSpace.Place> places = sample.places();
    diagnostics.setExplainedX(components == null ? List.of() : list(components.explainedX()));
    diagnostics.setExplainedY(components == null ? List.of() : lists(components.explainedY()));
    diagnostics.setVip(components == null ? List.of() : list(components.vip()));
    diagnostics.setScores(
        lists(Matrices.transpose(Matrices.of(places.size(), i -> places.get(i).scores()))));
    diagnostics.setT2(list(Vectors.of(places.size(), i -> places.get(i).t2())));
    diagnostics.setQ(
        !diagnosis.hasQ() ? List.of() : list(Vectors.of(places.size(), i -> places.get(i).q())));
    return diagnostics;
  }
}
