package io.ppls.evaluation;

import io.ppls.data.Classes;
import io.ppls.data.Replicates;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.pool.Compute;
import io.ppls.prediction.Predictions;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.prediction.TableInputs;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.table.ColumnNames;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows with known responses, and what a model made of them. */
public final class TestSet {
  static final int MOST_POINTS = 2000;
  private static final int MOST_VALUES = 10_000;

  /**
   * A row as it was given.
   *
   * @param position in the table
   * @param label may be empty
   * @param observed [response]; NaN where it is missing
   * @param observedClass empty if it is missing, and for a model of numbers
   * @param group rows with the same number are not independent
   */
  record Sample(
      int position,
      int number,
      String label,
      double[] observed,
      String observedClass,
      double weight,
      int group) {
    String name() {
      return label.isEmpty() ? "row " + number : Names.shorten(label);
    }
  }

  /** A row with its prediction. */
  record Row(Sample sample, double[] predicted, RowCheck check) {
    double error(int response) {
      return predicted[response] - sample.observed[response];
    }
  }

  private final Result result;
  private final Table table;
  private final TableInputs inputs;
  private final Predictor predictor;
  private final TestGroups groups;
  private final Predictions predictions;
  private final List<Row> rows = new ArrayList<>();

  private TestSet(Result result, Table table, TableInputs inputs, TestGroups groups) {
    this.result = result;
    this.table = table;
    this.inputs = inputs;
    this.groups = groups;
    this.predictor = new Predictor(result.calibration());
    this.predictions = new Predictions(predictor, Optional.empty());
  }

  /**
   * Predicts some rows of a table, whose columns are matched by name. The labels may be empty.
   *
   * @param groupColumn names the rows that are not independent; by default the fit's own column
   */
  public static TestSet of(
      Result result,
      Table table,
      int[] some,
      List<String> labels,
      Optional<String> groupColumn,
      Compute compute) {
    TableInputs inputs = new TableInputs(result.calibration().variables(), table);
    TestGroups groups = TestGroups.of(table, some, groupColumn, result.origin().groupColumn());
    TestSet set = new TestSet(result, table, inputs, groups);
    ColumnNames names = new ColumnNames(table.columns());
    List<OptionalInt> responses =
        result.calibration().variables().observedColumns().stream().map(names::find).toList();
    OptionalInt weight =
        result.origin().weightColumn().map(names::find).orElse(OptionalInt.empty());
    for (int i : some) {
      compute.checkpoint();
      double[] row = table.rows()[i];
      double[] cells =
          responses.stream()
              .mapToDouble(column -> column.isPresent() ? row[column.getAsInt()] : Double.NaN)
              .toArray();
      String observedClass =
          set.classes().isEmpty() || Double.isNaN(cells[0])
              ? ""
              : table.level(responses.get(0).getAsInt(), cells[0]);
      set.add(
          new Sample(
              i,
              table.rowNumber(i),
              labels.isEmpty() ? "" : labels.get(i),
              set.classes()
                  .map(known -> TestClasses.indicators(known, observedClass))
                  .orElse(cells),
              observedClass,
              weight.isPresent() ? row[weight.getAsInt()] : 1,
              groups.ofRow()[i]),
          inputs.predictors(i),
          inputs.levels(i));
    }
    return set;
  }

  private void add(Sample sample, double[] predictors, IntFunction<String> levels) {
    Predictions.Row row = predictions.next(predictors, levels, sample.number, sample.label);
    rows.add(new Row(sample, row.values(), row.check()));
  }

  Result result() {
    return result;
  }

  Table table() {
    return table;
  }

  /** The row must have a novelty, and so no gap that the model cannot fill. */
  double[] inputs(Row row) {
    int position = row.sample.position;
    return predictor.filled(inputs.predictors(position), inputs.levels(position)).orElseThrow();
  }

  Optional<Classes> classes() {
    return result.calibration().variables().classes();
  }

  /** The measured responses that have a usable row. A probability is not one. */
  int[] tested() {
    return IntStream.range(0, classes().isPresent() ? 0 : responses().size())
        .filter(r -> !usable(r).isEmpty())
        .toArray();
  }

  /** The rows, or as many as suit a chart or a stored result. */
  TestOutcome.Points points() {
    int responses = responses().size();
    int[] sample = RowSample.among(rows.size(), Math.min(MOST_POINTS, MOST_VALUES / responses));
    List<Row> some = Arrays.stream(sample).mapToObj(rows::get).toList();
    return new TestOutcome.Points(
        some.stream().map(row -> row.sample.name()).toList(),
        Matrices.of(responses, r -> values(some, row -> row.sample.observed[r])),
        Matrices.of(responses, r -> values(some, row -> row.predicted[r])),
        values(some, row -> row.check.overallNovelty()));
  }

  /** An error this small beside the predictions is rounding. */
  static double rounding(List<Row> some, int response) {
    return 1e-9
        * Math.sqrt(weights(some).mean(values(some, row -> Math.pow(row.predicted[response], 2))));
  }

  List<String> responses() {
    return result.responses();
  }

  List<Row> rows() {
    return rows;
  }

  /** The rows that have a prediction, an observed value of this response, and a weight. */
  List<Row> usable(int response) {
    return rows.stream()
        .filter(
            row ->
                Double.isFinite(Math.pow(row.error(response), 2) + row.sample.weight)
                    && row.sample.weight > 0)
        .toList();
  }

  static Weights weights(List<Row> some) {
    return Weights.given(values(some, row -> row.sample.weight));
  }

  /** Every test and confidence limit on these rows must count them this way. */
  static Replicates replicates(List<Row> some) {
    return new Replicates(
        some.size(), some.stream().mapToInt(row -> row.sample.group).toArray(), weights(some));
  }

  static double[] values(List<Row> some, ToDoubleFunction<Row> value) {
    return some.stream().mapToDouble(value).toArray();
  }

  static PredictionErrors errors(List<Row> some, int response) {
    return PredictionErrors.of(
        values(some, row -> row.sample.observed[response]),
        values(some, row -> row.predicted[response]),
        replicates(some));
  }

  /** Says that the spectra were interpolated, if they were. */
  public Optional<String> interpolation() {
    return inputs.warning();
  }

  List<String> warnings() {
    return Stream.of(interpolation().stream().toList(), groups.warnings(), predictions.warnings())
        .flatMap(List::stream)
        .toList();
  }
}
