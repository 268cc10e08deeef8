package io.ppls.cli;

import io.ppls.data.Classes;
import io.ppls.error.Names;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.prediction.Predictions;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.table.CsvOutput;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.file.PredictorRows;
import io.ppls.table.file.ReadAhead;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.TableSource;
import java.io.CharArrayWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Predicts from a model file, row by row. */
@Command(
    description =
        "Predict with a saved model, and print CSV: one row per input row, one column per response.",
    footer = {
      "",
      "A model of classes gives the likeliest class, and then each class's probability.",
      "Columns are matched by name, and spectra on another grid are interpolated. Row labels, if the file has them, come first."
    })
final class PredictCommand implements Callable<Integer> {
  private static final List<String> DIAGNOSTICS =
      List.of("t2", "t2_exceeded", "q", "q_exceeded", "outside_range");
  private static final int MOST_NAMES = 5;

  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "A table with the model's predictors, or - for standard input.")
  private String data = "";

  @Option(
      names = "--interval",
      paramLabel = "LEVEL",
      description =
          "Add NAME_lower and NAME_upper, which hold the true value at this level, such as 0.9.")
  private @Nullable Double level;

  @Option(
      names = "--diagnostics",
      description =
          "Add T2 and Q, whether each is above its 95%% limit, and the predictors outside the training range.")
  private boolean diagnostics;

  @Option(
      names = "--novelty",
      description =
          "Add how unlike the training rows each row is, and whether that is above the 95%% limit of 1.")
  private boolean novelty;

  @Mixin private final CsvFlag output = new CsvFlag();
  @Mixin private final LabelFlag label = new LabelFlag();

  @Mixin private final FormatFlags format = new FormatFlags();

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Result result = UserFiles.result(model);
    Calibration calibration = result.calibration();
    Variables variables = calibration.variables();
    Predictions predictions =
        new Predictions(
            new Predictor(calibration),
            Optional.ofNullable(level).map(wanted -> PredictionIntervals.of(calibration, wanted)));
    try (TableSource source = format.open(DataFiles.of(data), terminal)) {
      TableFile file = source.open(variables.inputs(), ReadLimits.NONE);
      PredictorRows rows = label.rowsFor(result, file);
      output.write(
          terminal,
          Stream.concat(Stream.of(model), format.files(DataFiles.of(data))).toList(),
          out -> write(variables, predictions, rows, out));
      Stream.of(file.notes(), rows.warning().stream().toList(), predictions.warnings())
          .flatMap(List::stream)
          .forEach(terminal::warn);
    }
    return Exit.DONE;
  }

  private void write(
      Variables variables, Predictions predictions, PredictorRows rows, PrintWriter out) {
    boolean labelled = rows.labelName().isPresent();
    new CsvOutput(out).write(header(variables, rows.labelName()));
    ReadAhead.forEach(
        rows,
        some -> {
          CharArrayWriter text = new CharArrayWriter();
          CsvOutput csv = new CsvOutput(text);
          for (ReadAhead.Row row : some) {
            csv.write(
                cells(
                    labelled ? row.label() : null,
                    variables.classes(),
                    predictions.next(row.values(), row.levels()::get, row.number(), row.label())));
          }
          out.write(text.toCharArray());
          // This flushes, and notices a reader that has left, as head does.
          return !out.checkError();
        });
  }

  private List<Object> cells(
      @Nullable String label, Optional<Classes> classes, Predictions.Row row) {
    List<Object> cells = new ArrayList<>();
    if (label != null) {
      cells.add(label);
    }
    classes
        .map(known -> known.likeliestLabel(row.values()))
        .ifPresent(likeliest -> cells.add(likeliest.isEmpty() ? Double.NaN : likeliest));
    for (double value : row.values()) {
      cells.add(value);
    }
    for (int r = 0; r < row.halfWidths().length; r++) {
      cells.add(row.values()[r] - row.halfWidths()[r]);
      cells.add(row.values()[r] + row.halfWidths()[r]);
    }
    if (diagnostics) {
      cells.addAll(cells(row.check()));
    }
    if (novelty) {
      cells.add(row.check().novelty());
      cells.add(flag(new RowCheck.Distance(row.check().overallNovelty(), 1)));
    }
    return cells;
  }

  /** A response keeps its name; any other column gives way to it. */
  private List<String> header(Variables variables, Optional<String> labelName) {
    List<String> responses =
        Stream.concat(
                variables.classes().map(Classes::column).stream(), variables.responses().stream())
            .toList();
    UnaryOperator<String> distinct = CsvOutput.distinctFrom(responses);
    List<String> header = new ArrayList<>(responses);
    if (level != null) {
      responses.stream()
          .flatMap(name -> Stream.of(name + "_lower", name + "_upper"))
          .map(distinct)
          .forEach(header::add);
    }
    if (diagnostics) {
      DIAGNOSTICS.stream().map(distinct).forEach(header::add);
    }
    if (novelty) {
      Stream.of("novelty", "outside_model").map(distinct).forEach(header::add);
    }
    labelName.map(distinct).ifPresent(name -> header.add(0, name));
    return header;
  }

  private static List<Object> cells(RowCheck check) {
    return List.of(
        check.t2().value(),
        flag(check.t2()),
        check.q().value(),
        flag(check.q()),
        Names.firstOf(check.outsideRange(), MOST_NAMES, " "));
  }

  private static String flag(RowCheck.Distance distance) {
    return Double.isNaN(distance.value()) ? "NA" : Boolean.toString(distance.isExceeded());
  }
}
