package io.ppls.cli;

import static io.ppls.error.Names.quote;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Provenance;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.linalg.Vectors;
import io.ppls.result.Description;
import io.ppls.result.Predictor;
import io.ppls.result.StrangeRows;
import io.ppls.result.UnseenLevels;
import io.ppls.table.Guard;
import io.ppls.table.PredictorRows;
import io.ppls.table.TableFile;
import io.ppls.table.TableSource;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
    footer = {"", "Columns are matched by name. Row labels, if the file has them, come first."})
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
      names = "--diagnostics",
      description =
          "Add Hotelling's T2 and Q, whether they pass their 95%% limits, and the predictors outside the training range.")
  private boolean diagnostics;

  @Option(
      names = "--label-column",
      paramLabel = "NAME",
      description = "The column to print before the predictions (default: detected).")
  private @Nullable String labelColumn;

  @Mixin private final FormatFlags format = new FormatFlags();

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    FitResult result = ModelFile.read(UserFiles.existing(model));
    Predictor predictor = Predictor.of(result);
    try (TableSource source = format.open(data, terminal)) {
      TableFile file = source.open(predictor.inputs(), Guard.NONE);
      PredictorRows rows =
          new PredictorRows(
              file,
              new PredictorRows.Wanted(
                  predictor.inputs(),
                  predictor.predictors().size(),
                  predictor.responses(),
                  label(result, file)));
      StrangeRows strange = new StrangeRows(predictor);
      UnseenLevels unseen = new UnseenLevels(predictor);
      long gaps = write(predictor, rows, unseen, strange);
      Stream.of(file.notes(), unseen.warnings(), strange.warnings())
          .flatMap(List::stream)
          .forEach(terminal::warn);
      if (gaps > 0) {
        terminal.warn(
            "The prediction is NA for "
                + Description.count(gaps, "row")
                + " with a missing or infinite value, or one that the preprocessing cannot take. A model fitted with --missing MEAN fills gaps.");
      }
    }
    return Exit.DONE;
  }

  /** The one asked for, or else the one that labelled the training rows. */
  private Optional<String> label(FitResult result, TableFile file) {
    if (labelColumn != null && !file.hasColumn(labelColumn)) {
      throw new UsageException(
          "--label-column names %s, but the file has no such column. Check the header.",
          quote(labelColumn));
    }
    return Optional.ofNullable(labelColumn)
        .or(
            () ->
                Optional.ofNullable(result.getProvenance())
                    .map(Provenance::getSpec)
                    .map(FitSpec::getLabelColumn));
  }

  /** Returns how many rows got no prediction. */
  private long write(
      Predictor predictor, PredictorRows rows, UnseenLevels unseen, StrangeRows strange)
      throws IOException {
    CsvWriter csv =
        CsvWriter.builder().lineDelimiter(LineDelimiter.LF).bufferSize(0).build(terminal.out());
    boolean labelled = rows.labelName().isPresent();
    csv.writeRecord(header(predictor.responses(), rows.labelName()));
    long gaps = 0;
    for (long row = 1; rows.next(); row++) {
      double[] values = unseen.inputs(rows.values(), rows::level);
      strange.watch(values, rows.number(), rows.label());
      double[] predictions = predictor.predict(values);
      List<String> cells = new ArrayList<>();
      if (labelled) {
        cells.add(inert(rows.label()));
      }
      Arrays.stream(predictions).forEach(value -> cells.add(number(value)));
      if (diagnostics) {
        cells.addAll(cells(predictor.check(values)));
      }
      csv.writeRecord(cells);
      gaps += Vectors.isFinite(predictions) ? 0 : 1;
      // This flushes, and notices a reader that has left, as head does.
      if (row % 1024 == 0 && terminal.out().checkError()) {
        break;
      }
    }
    terminal.out().flush();
    return gaps;
  }

  /** A response keeps its name; any other column gives way to it. */
  private List<String> header(List<String> responses, Optional<String> labelName) {
    Set<String> taken = new HashSet<>(responses);
    UnaryOperator<String> distinct =
        name ->
            Stream.iterate(name, longer -> longer + "_")
                .filter(taken::add)
                .findFirst()
                .orElseThrow();
    List<String> header = new ArrayList<>(responses);
    if (diagnostics) {
      DIAGNOSTICS.stream().map(distinct).forEach(header::add);
    }
    labelName.map(distinct).ifPresent(name -> header.add(0, name));
    return header.stream().map(PredictCommand::inert).toList();
  }

  private static List<String> cells(Predictor.Check check) {

    return List.of(
        number(check.t2()),
        flag(check.t2(), check.t2Exceeded()),
        number(check.q()),
        flag(check.q(), check.qExceeded()),
        inert(Names.firstOf(check.outsideRange(), MOST_NAMES, " ")));
  }

  private static String flag(double value, boolean exceeded) {
    return Double.isNaN(value) ? "NA" : Boolean.toString(exceeded);
  }

  private static String number(double value) {
    return Double.isFinite(value) ? NumberOutput.toString(value, /* useFastWriter= */ true) : "NA";
  }

  /**
   * An apostrophe keeps a spreadsheet from running text as a formula. It also goes after a
   * semicolon or tab, where a spreadsheet with another delimiter would start a cell.
   */
  private static String inert(String text) {
    return text.matches("[-+]?\\d+(\\.\\d+)?")
        ? text
        : text.replaceAll("(^|[;\\t\\r\\n])(?=[\\s\"]*[-=+@])", "$1'");
  }
}
