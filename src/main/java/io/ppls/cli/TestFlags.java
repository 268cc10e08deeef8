package io.ppls.cli;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Scheme;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Identifiers;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.evaluation.TestSet;
import io.ppls.pool.Compute;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.source.LoadedData;
import io.ppls.spec.TestChoice;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.file.PredictorRows;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.TableSource;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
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

  /** As in "best.avro on later.csv". */
  String inWords() {
    List<String> names =
        data.stream().map(file -> file.equals("-") ? "standard input" : file).toList();
    return model + " on " + Names.firstOf(names, 3, ", ");
  }

  /** The rows as the model predicts them, and as an older one does. */
  record TestSets(TestSet set, Optional<TestSet> ofOld) {}

  /**
   * Reads the data once, since it may be a stream. With a column to order by, it needs no
   * responses.
   */
  TestSets read(Terminal terminal, Optional<String> oldModel, Optional<String> orderColumn)
      throws IOException {
    Result result = UserFiles.result(model);
    Optional<Result> old =
        oldModel.isPresent() ? Optional.of(UserFiles.result(oldModel.get())) : Optional.empty();
    try (TableSource source = format.open(new DataFiles(data), terminal)) {
      List<String> observed = result.calibration().variables().observedColumns();
      TableFile file = source.open(observed, ReadLimits.NONE);
      FitSpec spec = spec(result, old, file);
      if (orderColumn.isPresent()) {
        keepOrder(orderColumn.get(), spec, file);
      } else if (spec.getResponses().isEmpty()) {
        throw new UsageException(
            "The file has no column %s, so there is nothing to compare with. Add it, give it with --reference, or use 'ppls predict'.",
            Names.some(observed));
      }
      LoadedData loaded = LoadedData.read(file, spec, ReadLimits.NONE);
      terminal.warn(loaded.warnings());
      TestChoice choice = TestChoice.of(loaded.spec(), loaded.table());
      Function<Result, TestSet> predicted =
          each ->
              TestSet.of(
                  each,
                  loaded.table(),
                  choice.rows(),
                  choice.labels(),
                  Optional.ofNullable(groupColumn),
                  Compute.onCallingThread());
      return new TestSets(predicted.apply(result), old.map(predicted));
    }
  }

  /** Has the column read as a category, which keeps its texts, unless it is read already. */
  private static void keepOrder(String name, FitSpec spec, TableFile file) {
    if (!file.hasColumn(name)) {
      throw new UsageException(
          "--order-by names %s, but the file has no such column.%s Check the header.",
          Names.quote(name), Names.suggestion(name, file.columns().names()));
    }
    List<String> categories = requireNonNull(spec.getCategories());
    boolean isRead =
        Stream.of(
                requireNonNull(spec.getPredictors()),
                spec.getResponses(),
                categories,
                Stream.ofNullable(spec.getWeightColumn()).toList())
            .flatMap(List::stream)
            .anyMatch(other -> file.columns().find(other).equals(file.columns().find(name)));
    if (!isRead) {
      spec.setCategories(Stream.concat(categories.stream(), Stream.of(name)).toList());
      // No category is taken for the rows' labels unasked, but --drop-rows must still find them.
      if (spec.getLabelColumn() == null && Identifiers.isName(name)) {
        spec.setLabelColumn(name);
      }
    }
  }

  /** Two models may spell one column differently. */
  private static List<String> onceEach(Stream<String> names, TableFile file) {
    Map<OptionalInt, String> byColumn = new LinkedHashMap<>();
    names.forEach(name -> byColumn.putIfAbsent(file.columns().find(name), name));
    return List.copyOf(byColumn.values());
  }

  private FitSpec spec(Result result, Optional<Result> old, TableFile file) {
    List<Variables> models =
        Stream.concat(Stream.of(result), old.stream())
            .map(each -> each.calibration().variables())
            .toList();
    Stream<String> predictors =
        models.stream()
            .flatMap(
                each ->
                    PredictorRows.match(file, each.predictors(), each.axes(), each.categoryNames())
                        .names()
                        .stream());
    FitSpec spec = new FitSpec();
    spec.setResponses(models.get(0).observedColumns().stream().filter(file::hasColumn).toList());
    spec.setClassify(models.get(0).classes().isPresent());
    spec.setPredictors(onceEach(predictors, file));
    spec.setCategories(
        onceEach(models.stream().flatMap(each -> each.categoryNames().stream()), file));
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
