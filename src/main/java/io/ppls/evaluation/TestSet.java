package io.ppls.evaluation;

import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Provenance;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.pool.Compute;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictions;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.prediction.TableInputs;
import io.ppls.records.CalibrationRecords;
import io.ppls.table.ColumnNames;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/** Rows with known responses, and what a model made of them. */
public final class TestSet {
  /**
   * One such row.
   *
   * @param label may be empty
   * @param observed [response]; NaN where it is missing
   */
  record Sample(int number, String label, double[] observed, double weight) {}

  /** The same with its prediction. */
  record Row(Sample sample, double[] predicted, RowCheck check) {
    double error(int response) {
      return predicted[response] - sample.observed[response];
    }
  }

  private final Predictor predictor;
  private final Predictions predictions;
  private final List<Row> rows = new ArrayList<>();

  private TestSet(Predictor predictor) {
    this.predictor = predictor;
    this.predictions = new Predictions(predictor, Optional.empty());
  }

  /** Of some rows of a table, whose columns match by name. The labels may be none. */
  public static TestSet of(
      FitResult result, Table table, int[] some, List<String> labels, Compute compute) {
    TestSet set = new TestSet(new Predictor(CalibrationRecords.read(result)));
    TableInputs inputs = new TableInputs(set.calibration().variables(), table);
    ColumnNames names = new ColumnNames(table.columns());
    List<OptionalInt> responses = set.responses().stream().map(names::find).toList();
    OptionalInt weight = weightColumn(result).map(names::find).orElse(OptionalInt.empty());
    for (int i : some) {
      compute.checkpoint();
      double[] row = table.rows()[i];
      double[] observed =
          responses.stream()
              .mapToDouble(column -> column.isPresent() ? row[column.getAsInt()] : Double.NaN)
              .toArray();
      set.add(
          new Sample(
              table.rowNumber(i),
              labels.isEmpty() ? "" : labels.get(i),
              observed,
              weight.isPresent() ? row[weight.getAsInt()] : 1),
          inputs.predictors(i),
          inputs.levels(i));
    }
    return set;
  }

  /** That of the fit, which weighs test rows too if they have it. */
  public static Optional<String> weightColumn(FitResult result) {
    return Optional.ofNullable(result.getProvenance())
        .map(Provenance::getSpec)
        .map(FitSpec::getWeightColumn);
  }

  private void add(Sample sample, double[] predictors, IntFunction<String> levels) {
    Predictions.Row row = predictions.next(predictors, levels, sample.number, sample.label);
    rows.add(new Row(sample, row.values(), row.check()));
  }

  List<String> responses() {
    return calibration().variables().responses();
  }

  Calibration calibration() {
    return predictor.calibration();
  }

  List<Row> rows() {
    return rows;
  }

  /** Those with all that the test of one response needs. */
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

  static double[] values(List<Row> some, ToDoubleFunction<Row> value) {
    return some.stream().mapToDouble(value).toArray();
  }

  static PredictionErrors errors(List<Row> some, int response) {
    return PredictionErrors.of(
        values(some, row -> row.sample.observed[response]),
        values(some, row -> row.predicted[response]),
        weights(some));
  }

  List<String> warnings() {
    return predictions.warnings();
  }
}
