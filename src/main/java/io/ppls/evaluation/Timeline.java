package io.ppls.evaluation;

import io.ppls.diagnostics.Cusum;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import io.ppls.result.Result;
import io.ppls.table.Chronology;
import io.ppls.table.ColumnNames;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A test set's errors and novelty along a column of dates or numbers. */
public record Timeline(String column, List<ControlChart> charts, List<FitWarning> warnings) {
  /** The scatter of so many first samples can widen the limits. Later ones may have drifted. */
  private static final int FIRST_SAMPLES = 30;

  /** The median distance between two independent normal values, in standard deviations. */
  private static final double MEDIAN_STEP = 0.954;

  /** Fewer samples than this show only a gross change. */
  private static final int FEW_SAMPLES = 10;

  /** A row with its cell in the column, and that cell as a number. */
  private record Dated(TestSet.Row row, String at, double key) {}

  /** Throws a JobException if the column gives no order, or there is nothing to chart. */
  public static Timeline of(TestSet set, String column) {
    List<Dated> ordered = ordered(set, column);
    Map<Integer, List<ControlChart.Point>> errors = new TreeMap<>();
    for (int r : set.tested()) {
      Set<Integer> usable =
          set.usable(r).stream().map(row -> row.sample().position()).collect(Collectors.toSet());
      errors.put(
          r,
          points(
              ordered,
              row -> usable.contains(row.sample().position()) ? row.error(r) : Double.NaN));
    }
    errors.values().removeIf(List::isEmpty);
    List<ControlChart.Point> novelty = points(ordered, row -> row.check().overallNovelty());
    int searched = novelty.size() + errors.values().stream().mapToInt(List::size).sum();
    if (searched == 0) {
      throw new JobException(
          ErrorCode.TOO_FEW_ROWS,
          "No row has an error or a novelty to chart. Add values of %s and fill any gaps. A model in format 1 has no novelty until it is fitted again.",
          Names.some(set.responses()));
    }
    List<ControlChart> charts = new ArrayList<>();
    errors.forEach(
        (r, points) -> {
          double[] values = values(points);
          double usual = usualError(values, set, r);
          charts.add(
              new ControlChart(
                  Optional.of(set.responses().get(r)),
                  points,
                  usual,
                  Cusum.ofErrors(
                      Vectors.times(1 / usual, values), ownBias(set.result()), searched)));
        });
    if (!novelty.isEmpty()) {
      charts.add(
          new ControlChart(
              Optional.empty(), novelty, 1, Cusum.ofExcesses(values(novelty), searched)));
    }
    return new Timeline(
        column, List.copyOf(charts), warnings(charts, column, set.rows().size() - ordered.size()));
  }

  private static List<FitWarning> warnings(List<ControlChart> charts, String column, int undated) {
    List<FitWarning> warnings = new ArrayList<>();
    charts.forEach(chart -> chart.warning().ifPresent(warnings::add));
    int fewest =
        charts.stream()
            .filter(chart -> chart.drift().isEmpty())
            .mapToInt(chart -> chart.points().size())
            .min()
            .orElse(FEW_SAMPLES);
    FitWarning.when(
            fewest < FEW_SAMPLES,
            "TEST_ROWS",
            "A chart has only %s, and so few can hardly show a drift. Follow the model on more.",
            Numbers.count(fewest, "sample"))
        .ifPresent(warnings::add);
    FitWarning.when(
            undated > 0,
            "TEST_ROWS",
            "Column %s is empty in %s, which the search for a drift leaves out.",
            Names.quote(column),
            Numbers.count(undated, "row"))
        .ifPresent(warnings::add);
    return List.copyOf(warnings);
  }

  /** Rows at the same time keep the table's order, but those of a group come together. */
  private static List<Dated> ordered(TestSet set, String name) {
    Table table = set.table();
    int column =
        new ColumnNames(table.columns())
            .find(name)
            .orElseThrow(
                () ->
                    new JobException(
                        ErrorCode.UNKNOWN_COLUMN,
                        "The rows have no column %s to order them by. Check its name.",
                        Names.quote(name)));
    Function<TestSet.Row, String> cell =
        row -> table.level(column, table.rows()[row.sample().position()][column]);
    List<TestSet.Row> rows = set.rows().stream().filter(row -> !cell.apply(row).isEmpty()).toList();
    List<String> cells = rows.stream().map(cell).toList();
    double[] keys = Chronology.keys(name, cells);
    if (Arrays.stream(keys).distinct().count() < 2) {
      throw new JobException(
          ErrorCode.INVALID_DATA,
          "Column %s has fewer than two different values, so it cannot order the rows. Name a column of dates or running numbers.",
          Names.quote(name));
    }
    return IntStream.range(0, keys.length)
        .mapToObj(i -> new Dated(rows.get(i), cells.get(i), keys[i]))
        .sorted(
            Comparator.comparingDouble(Dated::key)
                .thenComparingInt(dated -> dated.row.sample().group()))
        .toList();
  }

  /**
   * Rows of one group that follow each other are one point. Rows whose value is NaN are skipped.
   */
  private static List<ControlChart.Point> points(
      List<Dated> ordered, ToDoubleFunction<TestSet.Row> value) {
    List<Dated> known =
        ordered.stream().filter(dated -> !Double.isNaN(value.applyAsDouble(dated.row))).toList();
    List<ControlChart.Point> points = new ArrayList<>();
    int end = 0;
    while (end < known.size()) {
      int start = end;
      TestSet.Sample first = known.get(start).row.sample();
      double sum = 0;
      for (; end < known.size() && known.get(end).row.sample().group() == first.group(); end++) {
        sum += value.applyAsDouble(known.get(end).row);
      }
      points.add(
          new ControlChart.Point(
              first.number(), first.name(), known.get(start).at, sum / (end - start)));
    }
    return List.copyOf(points);
  }

  /**
   * The validation's error is often too small for new rows, which would raise false alarms. The
   * steps from one sample to the next show their own scatter, whatever their bias does.
   */
  private static double usualError(double[] errors, TestSet set, int response) {
    double[] steps =
        Vectors.of(
            Math.min(errors.length, FIRST_SAMPLES) - 1, i -> Math.abs(errors[i + 1] - errors[i]));
    return DoubleStream.of(
            set.result().expectedRmse(response),
            steps.length == 0 ? 0 : Vectors.median(steps) / MEDIAN_STEP,
            TestSet.rounding(set.usable(response), response),
            Double.MIN_NORMAL)
        .filter(Double::isFinite)
        .max()
        .orElseThrow();
  }

  /** The standard error of the mean of the rows that set the model's level, in usual errors. */
  private static double ownBias(Result result) {
    double rows =
        result
            .calibration()
            .correction()
            .map(line -> (double) line.rows())
            .orElse(Evaluation.trainingSize(result));
    return 1 / Math.sqrt(Math.max(1, rows));
  }

  private static double[] values(List<ControlChart.Point> points) {
    return points.stream().mapToDouble(ControlChart.Point::value).toArray();
  }
}
