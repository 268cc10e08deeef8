package io.ppls.cli;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.TestSet;
import io.ppls.pool.Compute;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.source.LoadedData;
import io.ppls.spec.TestChoice;
import io.ppls.table.Regridding;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.file.PredictorRows;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.TableSource;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A model, and the file of rows to test it on. */
final class TestFlags {
  @Parameters(index = "0", paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "DATA",
      description =
          "Tables with the model's predictors and responses, or - for standard input. Spectra on another grid are interpolated.")
  private List<String> data = List.of();

  @Option(
      names = "--test-rows",
      paramLabel = "NAME=VALUE",
      description = "Use only the rows with this value.")
  private @Nullable String testRows;

  @Option(
      names = "--drop-rows",
      paramLabel = "ROW",
      split = ",",
      description = "Rows to leave out, by label, or else by number or range (5:9).")
  private @Nullable List<String> dropRows;

  @Option(
      names = "--group-column",
      paramLabel = "NAME",
      description =
          "Count rows with the same value here as one sample (default: the fit's own column, if the file has it).")
  private @Nullable String groupColumn;

  @Mixin private final LabelFlag label = new LabelFlag();
  @Mixin private final FormatFlags format = new FormatFlags();

  List<String> files() {
    return Stream.concat(Stream.of(model), format.files(new DataFiles(data))).toList();
  }

  Evaluation evaluate(Terminal terminal) throws IOException {
    Result result = UserFiles.result(model);
    Variables variables = result.calibration().variables();
    try (TableSource source = format.open(new DataFiles(data), terminal)) {
      TableFile file = source.open(variables.responses(), ReadLimits.NONE);
      LoadedData loaded = LoadedData.read(file, spec(result, variables, file), ReadLimits.NONE);
      terminal.warn(loaded.warnings());
      TestChoice choice = TestChoice.of(loaded.spec(), loaded.table());
      return new Evaluation(
              TestSet.of(
                  result,
                  loaded.table(),
                  choice.rows(),
                  choice.labels(),
                  Optional.ofNullable(groupColumn),
                  Compute.onCallingThread()))
          .requireRows();
    }
  }

  private FitSpec spec(Result result, Variables variables, TableFile file) {
    Regridding regridding =
        PredictorRows.match(
            file, variables.predictors(), variables.axes(), variables.categoryNames());
    FitSpec spec = new FitSpec();
    spec.setResponses(variables.responses().stream().filter(file::hasColumn).toList());
    if (spec.getResponses().isEmpty()) {
      throw new UsageException(
          "The file has no column %s, so there is nothing to compare with. Add it, give it with --reference, or use 'ppls predict'.",
          Names.some(variables.responses()));
    }
    spec.setPredictors(regridding.names());
    spec.setCategories(variables.categoryNames());
    spec.setWeightColumn(result.origin().weightColumn().filter(file::hasColumn).orElse(null));
    spec.setLabelColumn(label.column(result, file).orElse(null));
    if (groupColumn != null && !file.hasColumn(groupColumn)) {
      throw new UsageException(
          "--group-column names %s, but the file has no such column. Check the header.",
          Names.quote(groupColumn));
    }
    Optional.ofNullable(groupColumn)
        .or(result.origin()::groupColumn)
        .filter(file::hasColumn)
        .ifPresent(
            name -> spec.setValidation(new ValidationSpec(Scheme.GROUPED, null, null, null, name)));
    spec.setDropRows(dropRows);
    spec.setTestRows(testRows == null ? null : ChoiceFlags.testRows(testRows));
    return new DataFiles(data).namedIn(spec);
  }
}
