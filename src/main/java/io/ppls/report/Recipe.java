package io.ppls.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Missing;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.Reading;
import io.ppls.avro.Scheme;
import io.ppls.avro.Selection;
import io.ppls.avro.TestRowsSpec;
import io.ppls.avro.ValidationSpec;
import io.ppls.data.Series;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.prediction.Variables;
import io.ppls.result.Result;
import io.ppls.result.ResultDescription;
import io.ppls.spec.StepChoice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A result's settings in words, and the command that repeats its fit. */
record Recipe(Result result) {

  private static final String SPEC_FILE = "spec.json";

  /** One setting that has a flag. Its value is null where the spec has none, or the default. */
  private record Setting(String words, String flag, @Nullable Object value) {}

  /** Gives each setting as a name and a value. */
  List<Map<String, String>> inWords() {
    return settings()
        .map(
            setting ->
                Map.of(
                    "name",
                    setting.words,
                    "value",
                    setting.value instanceof Boolean
                        ? "yes"
                        : text(requireNonNull(setting.value), ", ")))
        .toList();
  }

  String command() {
    Stream<String> flags =
        settings()
            .flatMap(
                setting -> {
                  String value = text(requireNonNull(setting.value), ",");
                  return setting.value instanceof Boolean
                      ? Stream.of(setting.flag)
                      : value.startsWith("-")
                          ? Stream.of(setting.flag + "=" + value)
                          : Stream.of(setting.flag, value);
                });
    return Stream.of(
            Stream.of("ppls", "fit"),
            data(),
            rest().isEmpty() ? Stream.<String>empty() : Stream.of("--spec", SPEC_FILE),
            flags)
        .flatMap(words -> words)
        .map(Names::forShell)
        .collect(Collectors.joining(" "));
  }

  /** Whether the command has the flags that read the files. */
  boolean knowsFiles() {
    return result.origin().provenance().getReading() != null;
  }

  private Stream<String> data() {
    Reading reading = result.origin().provenance().getReading();
    if (reading != null) {
      return Stream.concat(
          reading.getFiles().stream()
              .map(file -> file.equals("-") ? "DATA" : file.startsWith("-") ? "./" + file : file),
          reading.getFlags().stream());
    }
    // Without Kafka, a job is named after its file.
    String jobId = result.origin().jobId();
    boolean named =
        result.origin().provenance().getTopic() == null && jobId.matches("[^-].*\\.\\w+");
    return Stream.of(named ? jobId : "DATA");
  }

  /** The flag that drops these rows, and those that were dropped already. */
  String dropping(List<Integer> rows) {
    // A label wins over a number, but is hardly ever a range.
    boolean numericLabels =
        result.trainingRows().orElseThrow().labels().stream()
            .anyMatch(label -> label.matches("[\\d.]+"));
    Stream<String> numbers =
        rows.stream().map(row -> numericLabels ? row + ":" + row : row.toString());
    return "--drop-rows "
        + Names.forShell(
            Stream.concat(
                    requireNonNullElse(spec().getDropRows(), List.<String>of()).stream(), numbers)
                .collect(Collectors.joining(",")));
  }

  /** The fields that no flag can give, for the file that the command names. */
  Map<String, Object> rest() {
    FitSpec spec = spec();
    PenaltySpec penalty = requireNonNullElse(spec.getPenalty(), new PenaltySpec());
    Map<String, Object> rest = new TreeMap<>();
    if (spec.getCandidates() != null) {
      rest.put("candidates", spec.getCandidates());
    }
    if (penalty.getMatrix() != null
        || requireNonNullElse(penalty.getWeights(), List.<Double>of()).stream()
            .anyMatch(weight -> weight != 1)) {
      rest.put("penalty", penalty);
    }
    if (spec.getPreprocessing() != null
        && spec.getPreprocessing().isEmpty()
        && Boolean.TRUE.equals(spec.getAuto())) {
      rest.put("preprocessing", List.of());
    }
    return rest;
  }

  private Stream<Setting> settings() {
    FitSpec spec = spec();
    BasisSpec basis = requireNonNullElse(spec.getBasis(), new BasisSpec());
    PenaltySpec penalty = requireNonNullElse(spec.getPenalty(), new PenaltySpec());
    ValidationSpec folds = requireNonNullElse(spec.getValidation(), new ValidationSpec());
    TestRowsSpec test = requireNonNullElse(spec.getTestRows(), new TestRowsSpec());
    ResultDescription description = new ResultDescription(result);

    boolean penalized = result.choice().isBlend() || description.isPenalized();
    return Stream.of(
            new Setting("Responses", "-y", spec.getResponses()),
            new Setting("Predictors", "-x", predictors(spec)),
            new Setting("Left out", "--exclude", spec.getExclude()),
            new Setting("Spectrum", "--spectrum", spec.getSpectrum()),
            new Setting("No spectrum", "--no-spectrum", List.of().equals(spec.getSpectrum())),
            new Setting("Categories", "--categories", spec.getCategories()),
            new Setting("Weights in", "--weight-column", spec.getWeightColumn()),
            new Setting("Labels in", "--label-column", spec.getLabelColumn()),
            new Setting("Dropped rows", "--drop-rows", spec.getDropRows()),
            new Setting(
                "Test rows",
                "--test-rows",
                test.getColumn() == null ? null : test.getColumn() + "=" + test.getValue()),
            new Setting("Kennard-Stone test share", "--kennard-stone", test.getKennardStone()),
            new Setting(
                "Gaps", "--missing", spec.getMissing() == Missing.FAIL ? null : spec.getMissing()),
            new Setting(
                "Preprocessing",
                "--preprocess",
                requireNonNullElse(spec.getPreprocessing(), List.<PreprocessingStep>of()).stream()
                    .map(StepChoice::inWords)
                    .toList()),
            new Setting("Classes", "--classify", spec.getClassify()),
            new Setting("Automatic", "--auto", spec.getAuto()),
            new Setting("Linear members only", "--linear-only", spec.getLinearOnly()),
            new Setting("Robust", "--robust", spec.getRobust()),
            new Setting("Not robust", "--no-robust", Boolean.FALSE.equals(spec.getRobust())),
            new Setting("Outer folds", "--outer-folds", spec.getOuterFolds()),
            new Setting("Method", "--method", spec.getMethod()),
            new Setting(
                "Most components",
                "--max-components",
                description.hasComponents() ? spec.getMaxComponents() : null),
            new Setting("Predictors scaled", "--scale", spec.getScale()),
            new Setting("Responses scaled", "--scale-responses", spec.getScaleResponses()),
            new Setting("Basis", "--basis", basis.get("type")),
            new Setting("Splines per predictor", "--basis-size", basis.getSize()),
            new Setting("Degree", "--degree", basis.getDegree()),
            new Setting("Outside the range", "--extrapolation", basis.getExtrapolation()),
            new Setting("Knots", "--knots", basis.getKnots()),
            new Setting("Gamma", "--gamma", basis.getGamma()),
            new Setting("Penalty", "--penalty", penalty.getType()),
            new Setting("Order of differences", "--order", penalty.getOrder()),
            new Setting("Lambdas", "--lambdas", penalized ? penalty.getLambdas() : null),
            new Setting(
                "One predictor per component", "--block-selection", spec.getBlockSelection()),
            new Setting("Fold scheme", "--scheme", folds.getScheme()),
            new Setting(
                "Folds by",
                folds.getScheme() == Scheme.GROUPED ? "--group-column" : "--fold-column",
                folds.getColumn()),
            new Setting("Folds", "--folds", folds.getFolds()),
            new Setting(
                "Repeats",
                "--repeats",
                Objects.equals(folds.getRepeats(), 1) ? null : folds.getRepeats()),
            new Setting("Seed", "--seed", folds.getSeed()),
            new Setting(
                "Selection",
                "--selection",
                spec.getSelection() == Selection.MINIMUM ? null : spec.getSelection()),
            new Setting("Jackknife", "--jackknife", spec.getJackknife()))
        .filter(
            setting ->
                setting.value != null
                    && !setting.value.equals(false)
                    && !setting.value.equals(List.of()));
  }

  /** Shortens each whole stretch of a spectrum to a range. */
  private @Nullable List<String> predictors(FitSpec spec) {
    if (spec.getPredictors() == null) {
      return null;
    }
    Variables variables = result.calibration().variables();
    List<String> names = new ArrayList<>(spec.getPredictors());
    for (Series axis : variables.axes()) {
      List<String> stretch =
          Arrays.stream(axis.columns()).mapToObj(variables.predictors()::get).toList();
      int first = Collections.indexOfSubList(names, stretch);
      if (first >= 0 && axis.size() >= Series.SHORTEST) {
        names.subList(first, first + axis.size()).clear();
        names.add(first, stretch.get(0) + ":" + stretch.get(axis.size() - 1));
      }
    }
    return names;
  }

  private FitSpec spec() {
    return result.origin().spec();
  }

  private static String text(Object value, String separator) {
    if (value instanceof List<?> items) {
      return items.stream()
          .map(item -> text(item, separator))
          .collect(Collectors.joining(separator));
    }
    return value instanceof Double number ? Numbers.brief(number, 17) : value.toString();
  }
}
