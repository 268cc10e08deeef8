package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.avro.FitSpec;
import io.ppls.data.Classes;
import io.ppls.error.UsageException;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.table.file.PredictorRows;
import io.ppls.table.file.TableFile;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The column that names the rows given to a model. */
final class LabelFlag {
  @Option(
      names = "--label-column",
      paramLabel = "NAME",
      description = "Names the rows (default: detected).")
  private @Nullable String name;

  /** The column that the flag names, if it is given. */
  Optional<String> column(TableFile file) {
    if (name != null && !file.hasColumn(name)) {
      throw new UsageException(
          "--label-column names %s, but the file has no such column. Check the header.",
          quote(name));
    }
    return Optional.ofNullable(name);
  }

  /**
   * The column that the flag names, or else the one that labelled the training rows, if present.
   */
  Optional<String> column(Result result, TableFile file) {
    return column(file)
        .or(
            () ->
                Optional.ofNullable(result.origin().provenance().getSpec())
                    .map(FitSpec::getLabelColumn))
        .filter(file::hasColumn);
  }

  /** Streams the model's inputs out of the file, with those labels. */
  PredictorRows rowsFor(Result result, TableFile file) {
    Variables variables = result.calibration().variables();
    return new PredictorRows(
        file,
        new PredictorRows.Wanted(
            variables.predictors(),
            variables.axes(),
            variables.categoryNames(),
            variables.responses(),
            variables.classes().map(Classes::column),
            column(result, file)));
  }
}
