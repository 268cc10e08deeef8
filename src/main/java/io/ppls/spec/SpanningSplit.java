package io.ppls.spec;

import static io.ppls.spec.SpecCheck.require;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Scheme;
import io.ppls.data.KennardStone;
import io.ppls.error.Numbers;
import io.ppls.linalg.Matrices;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The Kennard-Stone split of a table's rows. Groups stay whole, and count as their mean. */
record SpanningSplit(FitSpec spec, Table table, ColumnChoice columns, boolean spectral) {
  /** The split runs while the job is planned and cannot be cancelled, so it must be short. */
  private static final double MOST_WORK = 4e9;

  RowChoice split(RowChoice rows, double share) {
    require(
        share > 0 && share < 1,
        "testRows.kennardStone is %s. Use the share of rows to test on, such as 0.25.",
        Numbers.brief(share));
    boolean grouped =
        spec.getValidation() != null
            && spec.getValidation().getScheme() == Scheme.GROUPED
            && columns.validation().isPresent();
    Map<Double, List<Integer>> byGroup = new LinkedHashMap<>();
    for (int row : rows.kept()) {
      double group = grouped ? table.rows()[row][columns.validation().getAsInt()] : row;
      byGroup.computeIfAbsent(group, unused -> new ArrayList<>()).add(row);
    }
    List<List<Integer>> units = List.copyOf(byGroup.values());
    int tested = (int) Math.round(share * units.size());
    require(
        tested >= 1 && units.size() - tested >= 2,
        "testRows.kennardStone would test on %d of %d %s. Choose a share that leaves some on both sides.",
        tested,
        units.size(),
        grouped ? "groups" : "rows");
    require(
        KennardStone.work(units.size(), columns.predictors().length + 4) <= MOST_WORK,
        "testRows.kennardStone compares all pairs of rows, and %,d are too many. Mark the test rows in a column instead.",
        units.size());
    BitSet picked = KennardStone.pick(points(units), units.size() - tested);
    BitSet training = new BitSet();
    picked.stream().forEach(unit -> units.get(unit).forEach(training::set));
    int[] test = Arrays.stream(rows.kept()).filter(row -> !training.get(row)).toArray();
    return new RowChoice(training.stream().toArray(), test, rows.warnings());
  }

  /**
   * [row or group][predictor]: centred, and scaled unless it is a spectrum. Missing values are 0.
   */
  private double[][] points(List<List<Integer>> units) {
    double[][] points =
        Matrices.of(
            units.size(),
            unit ->
                Arrays.stream(columns.predictors())
                    .mapToDouble(
                        column ->
                            units.get(unit).stream()
                                .mapToDouble(row -> table.rows()[row][column])
                                .filter(Double::isFinite)
                                .average()
                                .orElse(Double.NaN))
                    .toArray());
    KennardStone.centre(points, /* scale= */ !spectral);
    return points;
  }
}
