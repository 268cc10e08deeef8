package io.ppls;

import static io.ppls.Ppls.refusing;

import io.ppls.assay.Shortlist;
import io.ppls.assay.Uncovered;
import io.ppls.avro.ClassFigures;
import io.ppls.avro.FitResult;
import io.ppls.avro.TestFigures;
import io.ppls.data.Classes;
import io.ppls.evaluation.Corrector;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.PairedErrors;
import io.ppls.evaluation.TestSet;
import io.ppls.evaluation.Timeline;
import io.ppls.linalg.Vectors;
import io.ppls.onnx.OnnxExport;
import io.ppls.pool.Compute;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.prediction.Predictions;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.TableInputs;
import io.ppls.records.ClassRecords;
import io.ppls.records.ResultReader;
import io.ppls.records.ResultWriter;
import io.ppls.result.CsvExport;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.table.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A fitted model, ready to predict with intervals, to be tested and corrected, and to give its
 * tables. It is safe to share between threads. Warnings go to the log. Whatever the model or the
 * rows do not allow throws an {@link IllegalArgumentException}.
 */
public final class PplsModel {
  /**
   * Rows for a model. Their columns match its own by name, and others are ignored. Spectra on
   * another grid are interpolated.
   *
   * @param rows one value per column each; NaN is a missing value
   * @param texts further columns, by name, with one text per row; null or an empty one is missing
   */
  public record Samples(
      List<String> columns, double[][] rows, Map<String, List<@Nullable String>> texts) {
    public Samples(List<String> columns, double[][] rows) {
      this(columns, rows, Map.of());
    }

    Table table() {
      return new Table(columns, rows).withTexts(texts);
    }
  }

  /**
   * One row's prediction and interval, with one value per response; NaN if a gap prevents it.
   *
   * @param novelty above 1 the row is outside the model, as one ordinary row in twenty is; NaN for
   *     a model in format 1
   */
  public record Prediction(double[] values, double[] lower, double[] upper, double novelty) {}

  /**
   * One row's likeliest class, which is empty if a gap prevents a prediction.
   *
   * @param probabilities in the order of {@link #classes}
   * @param novelty above 1 the row is outside the model, and may be of a class that it never saw
   */
  public record Classification(String label, double[] probabilities, double novelty) {}

  /**
   * Two models' errors for one response, on the rows that both predict.
   *
   * @param p of a paired test that they are equally good, allowing for the number of responses
   * @param isWorse whether this model is significantly worse than the old one
   */
  public record Comparison(
      String response, double rmsep, double oldRmsep, double p, boolean isWorse) {}

  /**
   * A lasting change. Its rows are indices into the samples as they were given, from 0.
   *
   * @param response the one whose errors drift; empty if it is the novelty that does
   * @param firstRow where it most likely begins
   * @param signalRow where the evidence was first enough
   */
  public record Drift(Optional<String> response, int firstRow, int signalRow) {}

  private final Result result;
  private final Predictor predictor;

  public PplsModel(FitResult result) {
    this.result = refusing(() -> ResultReader.read(result));
    this.predictor = new Predictor(this.result.calibration());
  }

  /** With intervals that hold the true value at this level, such as 0.9. */
  public List<Prediction> predict(Samples samples, double level) {
    return refusing(
            () ->
                predict(
                    samples, Optional.of(PredictionIntervals.of(predictor.calibration(), level))))
        .stream()
        .map(
            row ->
                new Prediction(
                    row.values(),
                    Vectors.of(row.values().length, r -> row.values()[r] - row.halfWidths()[r]),
                    Vectors.of(row.values().length, r -> row.values()[r] + row.halfWidths()[r]),
                    row.check().overallNovelty()))
        .toList();
  }

  /** The classes that the model tells apart; none for a model of numbers. */
  public List<String> classes() {
    return predictor.calibration().variables().classes().map(Classes::labels).orElse(List.of());
  }

  /** For a model of classes. */
  public List<Classification> classify(Samples samples) {
    Classes classes = requireClasses();
    return refusing(() -> predict(samples, Optional.empty())).stream()
        .map(
            row ->
                new Classification(
                    classes.likeliestLabel(row.values()),
                    row.values(),
                    row.check().overallNovelty()))
        .toList();
  }

  /** The figures of a model of classes, on samples that have its column of classes. */
  public ClassFigures evaluateClasses(Samples samples) {
    requireClasses();
    return ClassRecords.write(
        tested(samples, Optional.empty()).classes().orElseThrow(),
        predictor.calibration().variables());
  }

  /**
   * The figures of each response that the samples have. If they have the column that grouped the
   * fit's rows, the tests and confidence limits count its groups.
   */
  public List<TestFigures> evaluate(Samples samples) {
    return evaluate(samples, Optional.empty());
  }

  /** Counts rows with the same value in a column once, as the scans of one sample should be. */
  public List<TestFigures> evaluate(Samples samples, String groupColumn) {
    return evaluate(samples, Optional.of(groupColumn));
  }

  private List<TestFigures> evaluate(Samples samples, Optional<String> groupColumn) {
    if (!classes().isEmpty()) {
      throw new IllegalArgumentException("This model tells classes apart. Use evaluateClasses.");
    }
    return ResultWriter.testFigures(tested(samples, groupColumn));
  }

  private TestOutcome tested(Samples samples, Optional<String> groupColumn) {
    Evaluation evaluation =
        refusing(() -> new Evaluation(testSet(samples, groupColumn)).requireRows());
    evaluation.warnings().forEach(warning -> warn(warning.message()));
    return refusing(evaluation::outcome);
  }

  private Classes requireClasses() {
    return predictor
        .calibration()
        .variables()
        .classes()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This model predicts numbers. For classes, fit one with classify in its spec."));
  }

  /**
   * Compares this model with an older one, for each response that both predict and the samples
   * have.
   */
  public List<Comparison> compare(Samples samples, PplsModel old) {
    return compare(samples, old, Optional.empty());
  }

  /** Counts rows with the same value in a column once. */
  public List<Comparison> compare(Samples samples, PplsModel old, String groupColumn) {
    return compare(samples, old, Optional.of(groupColumn));
  }

  private List<Comparison> compare(Samples samples, PplsModel old, Optional<String> groupColumn) {
    Evaluation evaluation =
        refusing(() -> new Evaluation(testSet(samples, groupColumn)).requireRows());
    PairedErrors paired =
        refusing(() -> PairedErrors.of(evaluation.set(), old.testSet(samples, groupColumn)));
    evaluation.warnings().forEach(warning -> warn(warning.message()));
    paired.warnings().forEach(warning -> warn(warning.message()));
    return paired.responses().stream()
        .map(of -> new Comparison(of.name(), of.rmsep(), of.oldRmsep(), of.p(), of.isWorse()))
        .toList();
  }

  /**
   * The first drift, if any, in each response's errors and in the novelty, along a column of
   * numbers or dates. The samples need no responses.
   */
  public List<Drift> drifts(Samples samples, String orderColumn) {
    return drifts(samples, orderColumn, Optional.empty());
  }

  /** Counts successive rows with the same value in a column once. */
  public List<Drift> drifts(Samples samples, String orderColumn, String groupColumn) {
    return drifts(samples, orderColumn, Optional.of(groupColumn));
  }

  private List<Drift> drifts(Samples samples, String orderColumn, Optional<String> groupColumn) {
    Timeline timeline = refusing(() -> Timeline.of(testSet(samples, groupColumn), orderColumn));
    timeline.warnings().forEach(warning -> warn(warning.message()));
    return timeline.charts().stream()
        .filter(chart -> chart.drift().isPresent())
        .map(
            chart ->
                new Drift(
                    chart.response(),
                    chart.begins().orElseThrow().row() - 1,
                    chart.signalled().orElseThrow().row() - 1))
        .toList();
  }

  /** A new result whose predictions have no bias on the samples, and if wanted the slope 1. */
  public FitResult corrected(Samples samples, boolean withSlope) {
    return corrected(samples, withSlope, Optional.empty());
  }

  /** Takes the new intervals from whole groups of a column, each left out in turn. */
  public FitResult corrected(Samples samples, boolean withSlope, String groupColumn) {
    return corrected(samples, withSlope, Optional.of(groupColumn));
  }

  private FitResult corrected(Samples samples, boolean withSlope, Optional<String> groupColumn) {
    TestSet set = refusing(() -> testSet(samples, groupColumn));
    set.interpolation().ifPresent(PplsModel::warn);
    Corrector.Outcome outcome = refusing(new Corrector(set, withSlope)::corrected);
    outcome.warnings().forEach(warning -> warn(warning.message()));
    return refusing(() -> ResultWriter.write(outcome.result()));
  }

  /**
   * Picks the rows that this model does not yet cover, without near-duplicates or failed scans.
   *
   * @return positions in the samples' rows, from 0, best first
   */
  public List<Integer> select(Samples samples, int count) {
    return refusing(
        () -> {
          TableInputs inputs =
              new TableInputs(predictor.calibration().variables(), samples.table());
          inputs.warning().ifPresent(PplsModel::warn);
          Uncovered uncovered = new Uncovered(result);
          for (int i = 0; i < samples.rows.length; i++) {
            uncovered.add(inputs.predictors(i), inputs.levels(i), i + 1, "");
          }
          return positions(uncovered.pick(count));
        });
  }

  static List<Integer> positions(Shortlist list) {
    list.warnings().forEach(PplsModel::warn);
    return list.picks().stream().map(Shortlist.Pick::row).toList();
  }

  /** CSV of coefficients, importance, vip, held-out, outliers, grid or members. */
  public String export(String table) {
    CsvExport export = refusing(() -> new CsvExport(result, table));
    export.notes().forEach(PplsModel::warn);
    return export.csv();
  }

  /** The content of an ONNX file that predicts as this model does, from raw predictors. */
  public byte[] toOnnx() {
    return refusing(() -> OnnxExport.of(predictor.calibration()));
  }

  List<Predictions.Row> predict(Samples samples, Optional<PredictionIntervals> intervals) {
    TableInputs inputs = new TableInputs(predictor.calibration().variables(), samples.table());
    Predictions predictions = new Predictions(predictor, intervals);
    List<Predictions.Row> rows =
        IntStream.range(0, samples.rows.length)
            .mapToObj(i -> predictions.next(inputs.predictors(i), inputs.levels(i), i + 1L, ""))
            .toList();
    inputs.warning().ifPresent(PplsModel::warn);
    predictions.warnings().forEach(PplsModel::warn);
    return rows;
  }

  private TestSet testSet(Samples samples, Optional<String> groupColumn) {
    return TestSet.of(
        result,
        samples.table(),
        IntStream.range(0, samples.rows.length).toArray(),
        List.of(),
        groupColumn,
        Compute.onCallingThread());
  }

  private static void warn(String message) {
    LoggerFactory.getLogger(Ppls.class).warn(message);
  }
}
