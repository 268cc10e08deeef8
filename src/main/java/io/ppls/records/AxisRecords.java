package io.ppls.records;

import io.ppls.avro.Axis;
import io.ppls.avro.Model;
import io.ppls.data.Naming;
import io.ppls.data.Series;
import io.ppls.data.Stretch;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The spectra among a model's predictors, to its record and back. */
final class AxisRecords {
  private AxisRecords() {}

  /**
   * An axis whose columns are out of order is listed in runs. Without axes the list is null, unless
   * a reader would then find one in the names.
   */
  static @Nullable List<Axis> write(List<Series> stretches, List<String> predictors) {
    List<Axis> runs = new ArrayList<>();
    for (Series stretch : stretches) {
      for (int from = 0, to = 1; from < stretch.size(); to++) {
        if (to == stretch.size() || stretch.columns()[to] != stretch.columns()[to - 1] + 1) {
          runs.add(
              new Axis(stretch.columns()[from], Doubles.list(stretch.part(from, to).positions())));
          from = to;
        }
      }
    }
    return runs.isEmpty() && Series.among(predictors).stream().allMatch(Series::counts)
        ? null
        : runs;
  }

  /** A model in format 1 has no record of them, so there the names decide. */
  static List<Series> read(Model model) {
    if (model.getAxes() == null) {
      return Naming.axes(model.getPredictors()).stream()
          .flatMap(axis -> axis.series().splitAtGaps().stream())
          .toList();
    }
    return model.getAxes().stream()
        .filter(
            axis ->
                axis.getFirst() >= 0
                    && !axis.getPositions().isEmpty()
                    && (long) axis.getFirst() + axis.getPositions().size()
                        <= model.getPredictors().size())
        .map(
            axis ->
                new Series(
                    new Stretch(axis.getFirst(), axis.getPositions().size()).positions(),
                    Doubles.array(axis.getPositions())))
        .toList();
  }
}
