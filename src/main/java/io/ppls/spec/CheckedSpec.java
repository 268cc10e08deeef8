package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Missing;
import io.ppls.avro.PreprocessingStep;
import io.ppls.avro.Selection;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Predictors;
import io.ppls.engine.FitSettings;
import io.ppls.features.Step;
import io.ppls.linalg.Matrices;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A spec checked against a table and put in the engine's terms.
 *
 * @param effective the spec with its defaults filled in
 * @param mostComponents what the rows and columns would allow
 */
public record CheckedSpec(
    Dataset data,
    FitSettings settings,
    Folds folds,
    FitSpec effective,
    int mostComponents,
    List<Warning> warnings) {

  private static final int DEFAULT_COMPONENTS = 20;
  private static final int MOST_RESPONSES = 1000;

  public static CheckedSpec of(FitSpec spec, Table table, Limits limits) {
    ReservedFields.requireUnset(spec);
    withinLimit(table.rows().length, limits.maxRows(), "rows", "limits.rows");
    withinLimit(table.columns().size(), limits.maxColumns(), "columns", "limits.columns");
    Method method = requireNonNullElse(spec.getMethod(), Method.PLS);
    Missing missing = requireNonNullElse(spec.getMissing(), Missing.FAIL);
    ColumnChoice columns = ColumnChoice.of(spec, table.columns());
    require(
        columns.responses().length <= MOST_RESPONSES,
        "There are more than %d responses. Split the job.",
        MOST_RESPONSES);
    int predictors = columns.predictors().length;
    BasisChoice basis = BasisChoice.of(spec.getBasis(), predictors, limits);
    PenaltyChoice penalty = PenaltyChoice.of(spec.getPenalty(), method, basis, predictors, limits);
    List<StepChoice> steps = steps(spec, predictors);
    RowChoice rows = RowChoice.of(table, columns, missing);
    FoldChoice validation = FoldChoice.of(spec.getValidation(), rows, columns.validation(), limits);

    int asked = atLeast(1, spec.getMaxComponents(), DEFAULT_COMPONENTS, "maxComponents");
    int byRows = validation.folds().smallestTrainingSet() - 1;
    int most =
        method == Method.LEAST_SQUARES
            ? 1
            : basis.isKernel() ? byRows : Math.min(byRows, predictors * basis.blockSize());
    int components = Math.min(asked, most);
    withinLimit(components, limits.maxComponents(), "components", "limits.components");

    FitSpec effective =
        new FitSpec(
            spec.getResponses(),
            spec.getPredictors(),
            spec.getExclude(),
            method,
            components,
            isSet(spec.getScale()),
            isSet(spec.getScaleResponses()),
            basis.effective(),
            penalty.effective(),
            validation.effective(),
            requireNonNullElse(spec.getSelection(), Selection.MINIMUM),
            missing,
            steps.stream().map(StepChoice::effective).toList(),
            isSet(spec.getBlockSelection()),
            isSet(spec.getJackknife()));
    Stream<Step> filling =
        missing == Missing.MEAN ? Stream.of(new Step.FillGaps()) : Stream.empty();
    FitSettings settings =
        new FitSettings(
            FitSettings.Method.valueOf(method.name()),
            components,
            isSet(spec.getScale()),
            isSet(spec.getScaleResponses()),
            basis.expansion(),
            penalty.penalty(),
            penalty.lambdas(),
            Stream.concat(filling, steps.stream().map(StepChoice::step)).toList(),
            FitSettings.Selection.valueOf(requireNonNull(effective.getSelection()).name()),
            isSet(spec.getBlockSelection()),
            isSet(spec.getJackknife()));
    requireSensible(settings, basis.isKernel(), validation.folds());

    List<Warning> warnings = new ArrayList<>();
    if (spec.getMaxComponents() != null && asked > most) {
      warnings.add(Warnings.componentsCapped(asked, most));
    }
    if (rows.count() < table.rows().length) {
      warnings.add(Warnings.rowsDropped(table.rows().length - rows.count(), table.rows().length));
    }
    return new CheckedSpec(
        observations(table, columns, rows),
        settings,
        validation.folds(),
        effective,
        most,
        List.copyOf(warnings));
  }

  private static List<StepChoice> steps(FitSpec spec, int predictors) {
    List<PreprocessingStep> steps = requireNonNullElse(spec.getPreprocessing(), List.of());
    require(
        steps.size() <= StepChoice.MOST_STEPS,
        "preprocessing has %d steps. Use at most %d.",
        steps.size(),
        StepChoice.MOST_STEPS);
    return steps.stream().map(step -> StepChoice.of(step, predictors)).toList();
  }

  /** Refuses options that are each fine, but make no sense together. */
  private static void requireSensible(FitSettings settings, boolean kernel, Folds folds) {
    require(
        !kernel || settings.method() != FitSettings.Method.LEAST_SQUARES,
        "LEAST_SQUARES penalises coefficients of predictors, and a kernel has none. Use PLS, SIMPLS or PCR.");
    require(
        !settings.blockSelection() || settings.method() == FitSettings.Method.PLS,
        "blockSelection trims the weight vectors of PLS, and %s has no such step. Remove one of the two.",
        settings.method());
    require(
        !settings.blockSelection() || !kernel,
        "blockSelection picks predictors, and a kernel mixes them all. Remove one of the two.");
    require(
        !settings.jackknife() || !kernel,
        "jackknife compares the folds' coefficients, and a kernel's belong to rows, which differ by fold. Remove one of the two.");
    if (folds.count() == 0) {
      require(
          !settings.jackknife(),
          "jackknife needs folds, and the scheme NONE has none. Choose another scheme.");
      require(
          settings.lambdas().length == 1,
          "The scheme NONE cannot choose among %d lambdas. Give one in penalty.lambdas.",
          settings.lambdas().length);
      require(
          settings.selection() == FitSettings.Selection.MINIMUM,
          "ONE_STANDARD_ERROR needs folds, and the scheme NONE has none. Choose another scheme.");
    }
  }

  private static Dataset observations(Table table, ColumnChoice columns, RowChoice rows) {
    Function<int[], List<String>> names =
        positions -> Arrays.stream(positions).mapToObj(table.columns()::get).toList();
    return new Dataset(
        new Predictors(rows.rows(), columns.predictors(), names.apply(columns.predictors())),
        Matrices.of(columns.responses().length, r -> rows.column(columns.responses()[r])),
        names.apply(columns.responses()),
        Arrays.stream(rows.kept()).map(row -> row + 1).toArray());
  }

  private static boolean isSet(@Nullable Boolean flag) {
    return Boolean.TRUE.equals(flag);
  }
}
