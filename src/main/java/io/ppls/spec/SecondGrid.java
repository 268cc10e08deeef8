package io.ppls.spec;

import io.ppls.avro.FitSpec;
import io.ppls.data.Interpolation;
import io.ppls.data.Series;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.table.ColumnNames;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table and its spec, with the spectra on the second instrument's grid, as far as both
 * instruments cover it. The model then takes that instrument's scans as they come.
 */
record SecondGrid(FitSpec spec, Table table, List<FitWarning> warnings) {
  /** One stretch of the table's spectra, and the columns that replace it. */
  private record Move(
      int[] columns, List<String> names, Interpolation interpolation, String words) {}

  static SecondGrid of(FitSpec spec, Table table, Table second, Format format) {
    TableChoice choice = TableChoice.of(spec, table, format);
    ColumnNames others = new ColumnNames(second.columns());
    List<Series> stretches =
        choice.axes().axes().stream()
            .map(
                axis ->
                    new Series(
                        Arrays.stream(axis.columns())
                            .map(j -> choice.columns().predictors()[j])
                            .toArray(),
                        axis.positions()))
            .toList();
    if (others.axes().isEmpty()
        || stretches.stream()
            .allMatch(axis -> table.names(axis.columns()).stream().allMatch(others::has))) {
      return new SecondGrid(spec, table, List.of());
    }
    List<Move> moves = stretches.stream().map(axis -> move(axis, others)).toList();

    // The rest of the old axes goes too, so that it does not mix with the new one.
    BitSet old = new BitSet();
    moves.forEach(move -> Arrays.stream(move.columns).forEach(old::set));
    Series.among(table.columns()).stream()
        .filter(axis -> Arrays.stream(axis.columns()).anyMatch(old::get))
        .toList()
        .forEach(axis -> Arrays.stream(axis.columns()).forEach(old::set));
    int[] kept =
        IntStream.range(0, table.columns().size()).filter(column -> !old.get(column)).toArray();
    List<String> added = moves.stream().flatMap(move -> move.names.stream()).toList();
    double[][] rows =
        Matrices.of(
            table.rows().length,
            row ->
                Stream.concat(
                        Stream.of(Vectors.pick(table.rows()[row], kept)),
                        moves.stream()
                            .map(
                                move ->
                                    move.interpolation.apply(
                                        Vectors.pick(table.rows()[row], move.columns))))
                    .flatMapToDouble(Arrays::stream)
                    .toArray());

    FitSpec moved = Records.copy(spec);
    List<String> beside =
        table.names(
            Arrays.stream(choice.columns().predictors())
                .filter(column -> !old.get(column))
                .toArray());
    moved.setPredictors(Stream.concat(beside.stream(), added.stream()).toList());
    moved.setExclude(null);
    moved.setSpectrum(spec.getSpectrum() == null ? null : added);
    FitWarning warning =
        FitWarning.of(
            "TRANSFER_GRID",
            "The training spectra were interpolated onto the second instrument's grid: %s.",
            moves.stream().map(Move::words).collect(Collectors.joining(", and ")));
    return new SecondGrid(
        moved,
        new Table(
            Stream.concat(table.names(kept).stream(), added.stream()).toList(),
            rows,
            table.naming(),
            table.levels()),
        Stream.concat(choice.axes().warnings().stream(), Stream.of(warning)).toList());
  }

  /** Takes the second instrument's axis that has most points within the stretch. */
  private static Move move(Series stretch, ColumnNames others) {
    DoubleSummaryStatistics range = Arrays.stream(stretch.positions()).summaryStatistics();
    Function<Series, int[]> within =
        axis ->
            IntStream.range(0, axis.size())
                .filter(
                    i ->
                        axis.positions()[i] >= range.getMin()
                            && axis.positions()[i] <= range.getMax())
                .toArray();
    Series axis =
        others.axes().stream()
            .max(Comparator.comparingInt(each -> within.apply(each).length))
            .orElseThrow();
    int[] points = within.apply(axis);
    if (points.length < Series.SHORTEST) {
      throw new JobException(
          ErrorCode.UNKNOWN_COLUMN,
          "The data's axis runs from %s, and the second instrument's from %s, so they share too little. Give both in one unit, and list only the range that both cover in predictors.",
          Interpolation.describe(stretch.positions()),
          Interpolation.describe(axis.positions()));
    }
    double[] positions = Vectors.pick(axis.positions(), points);
    return new Move(
        stretch.columns(),
        Arrays.stream(points).mapToObj(i -> others.names().get(axis.columns()[i])).toList(),
        new Interpolation(stretch.positions(), positions),
        "from "
            + Interpolation.describe(stretch.positions())
            + " onto "
            + Interpolation.describe(positions));
  }
}
