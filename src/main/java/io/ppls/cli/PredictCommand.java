package io.ppls.cli;

import static io.ppls.error.ErrorCode.UNKNOWN_COLUMN;
import static io.ppls.error.Names.quote;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.ppls.avro.FitSpec;
import io.ppls.error.JobException;
import io.ppls.job.Limits;
import io.ppls.job.LoadedData;
import io.ppls.job.Predictor;
import io.ppls.job.Supervisor;
import io.ppls.linalg.Vectors;
import io.ppls.table.Table;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Predicts from a model file. */
@Command(description = "Predict with a saved model, and print CSV.")
final class PredictCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "A table with the model's predictors, or - for standard input.")
  private String data = "";

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Predictor predictor = Predictor.of(ModelFile.read(UserFiles.existing(model)));
    Table table;
    try (InputStream file = terminal.open(data)) {
      table = LoadedData.read(file, new FitSpec(), Limits.NONE, Supervisor.withWholeHeap()).table();
    }
    for (String name : predictor.predictors()) {
      if (!table.columns().contains(name)) {
        throw new JobException(
            UNKNOWN_COLUMN, "The model needs the column %s. Add it.", quote(name));
      }
    }
    int[] columns = predictor.predictors().stream().mapToInt(table.columns()::indexOf).toArray();
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(terminal.out());
    csv.writeRecord(predictor.responses());
    for (double[] row : table.rows()) {
      csv.writeRecord(
          Arrays.stream(predictor.predict(Vectors.pick(row, columns)))
              .mapToObj(Double::toString)
              .toList());
    }
    csv.flush();
    return Exit.DONE;
  }
}
