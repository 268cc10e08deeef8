package io.ppls.result;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.data.Dataset;
import io.ppls.engine.Components;
import io.ppls.engine.ErrorGrid;
import io.ppls.engine.Fit;
import io.ppls.engine.SampledRows;
import io.ppls.error.Names;
import io.ppls.features.ScoreSpace;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes what a fit found, apart from its model, as Avro records. */
public final class FitRecords {
  private FitRecords() {}

  public static @Nullable Validation validation(Fit fit, CheckedSpec spec) {
    ErrorGrid grid = fit.grid();
    if (grid == null) {
      return null;
    }
    return new Validation(
        list(grid.lambdas()),
        Arrays.stream(grid.mse()).map(Doubles::lists).toList(),
        list(grid.baselineMse()),
        list(grid.variances()),
        lists(grid.scores()),
        lists(grid.standardErrors()),
        spec.folds().perRepeat());
  }

  public static Selected selected(Fit fit, CheckedSpec spec) {
    double lambda = spec.settings().lambdas()[fit.choice().lambdaIndex()];
    Fit.HeldOut heldOut = fit.heldOut();
    return heldOut == null
        ? new Selected(lambda, fit.choice().components(), List.of(), List.of(), List.of())
        : new Selected(
            lambda,
            fit.choice().components(),
            list(heldOut.rmse()),
            list(heldOut.q2()),
            list(heldOut.bias()));
  }

  public static Diagnostics diagnostics(Fit fit, Dataset data, List<String> rowLabels) {
    SampledRows sample = fit.sample();
    List<Integer> numbers =
        Arrays.stream(sample.rows()).mapToObj(row -> data.rowNumbers()[row]).toList();
    List<String> labels =
        rowLabels.isEmpty()
            ? List.of()
            : numbers.stream().map(number -> Names.shorten(rowLabels.get(number - 1))).toList();
    Diagnostics diagnostics =
        new Diagnostics(
            List.of(),
            List.of(),
            List.of(),
            numbers,
            labels,
            lists(sample.observed()),
            lists(sample.fitted()),
            fit.heldOut() == null ? List.of() : lists(fit.heldOut().predictions()),
            List.of(),
            List.of(),
            List.of(),
            lists(sample.rug()));
    Components components = fit.components();
    if (components != null) {
      List<ScoreSpace.Place> places = components.places();
      diagnostics.setExplainedX(list(components.explainedX()));
      diagnostics.setExplainedY(lists(components.explainedY()));
      diagnostics.setVip(list(components.vip()));
      diagnostics.setScores(
          lists(Matrices.transpose(Matrices.of(places.size(), i -> places.get(i).scores()))));
      diagnostics.setT2(list(Vectors.of(places.size(), i -> places.get(i).t2())));
      if (components.qLimit().isPresent()) {
        diagnostics.setQ(list(Vectors.of(places.size(), i -> places.get(i).q())));
      }
    }
    return diagnostics;
  }
}
