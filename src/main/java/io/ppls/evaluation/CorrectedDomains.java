package io.ppls.evaluation;

import io.ppls.data.Replicates;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.diagnostics.Domains;
import io.ppls.diagnostics.Novelty;
import io.ppls.diagnostics.OutsideRows;
import io.ppls.error.FitWarning;
import io.ppls.linalg.Matrices;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a corrected model counts as ordinary. If most of the rows that correct it lie outside it, it
 * is from then on a model for rows like those, and its domains move to them.
 */
final class CorrectedDomains {
  private final TestSet set;
  private final OutsideRows outside;
  private final Domains domains;
  private final Compute compute = Compute.onCallingThread();

  /** By position in the table: a row's novelty while it had no part in the move. */
  private final Map<Integer, Double> heldOut = new HashMap<>();

  CorrectedDomains(TestSet set) {
    List<TestSet.Row> known =
        set.rows().stream()
            .filter(row -> Double.isFinite(row.check().novelty()) && row.sample().weight() > 0)
            .toList();
    Domains old = set.result().calibration().domains();
    this.set = set;
    this.outside = OutsideRows.of(TestSet.values(known, row -> row.check().novelty()));
    this.domains =
        outside.areMost()
            ? moved(
                old,
                Arrays.stream(RowSample.among(known.size(), TestSet.MOST_POINTS))
                    .mapToObj(known::get)
                    .toList())
            : old;
  }

  private Domains moved(Domains old, List<TestSet.Row> rows) {
    double[][] inputs = Matrices.of(rows.size(), i -> set.inputs(rows.get(i)));
    Replicates groups = Corrector.leftOutTogether(rows, Weights.equal(rows.size()));
    Optional<Novelty> own = old.own().map(domain -> domain.centredOn(inputs, groups, compute));
    Optional<Novelty> principal =
        old.principal().map(domain -> domain.centredOn(inputs, groups, compute));
    double[] novelty = principal.or(() -> own).orElseThrow().heldOut();
    for (int i = 0; i < novelty.length; i++) {
      heldOut.put(rows.get(i).sample().position(), novelty[i]);
    }
    return new Domains(own.map(Novelty::domain), principal.map(Novelty::domain));
  }

  Domains domains() {
    return domains;
  }

  boolean haveMoved() {
    return outside.areMost();
  }

  /** The novelty that the row would have as a new one. */
  double novelty(TestSet.Row row) {
    if (!haveMoved() || !Double.isFinite(row.check().novelty())) {
      return row.check().novelty();
    }
    ApplicabilityDomain domain = domains.forNovelty().orElseThrow();
    return heldOut.computeIfAbsent(
        row.sample().position(), unused -> domain.novelty(domain.locate(set.inputs(row), compute)));
  }

  Optional<FitWarning> warning() {
    return FitWarning.when(
        haveMoved(),
        "NOVELTY_MOVED",
        "%d of the %d rows of the correction were outside the model, so it now measures novelty from them. Use it only on rows of their kind, from the same instrument.%s",
        outside.outside(),
        outside.rows(),
        outside.rows() < Corrector.ENOUGH_SAMPLES
            ? " So few rows set its limits too tight, so expect many new ones outside."
            : "");
  }
}
