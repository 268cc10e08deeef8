package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Method;
import io.ppls.avro.Missing;
import io.ppls.avro.Selection;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Stretch;
import io.ppls.engine.Estimator;
import io.ppls.engine.FitSettings;
import io.ppls.features.Features;
import io.ppls.features.Preprocessing;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.GridSearch;
import io.ppls.selection.SearchPlan;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A spec checked against a table and put in the engine's terms.
 *
 * @param effective the spec with its defaults filled in
 */
public record CheckedSpec(
    TableChoice choice,
    SearchPlan plan,
    boolean jackknife,
    FitSpec effective,
    List<Warning> warnings) {
  private static final int DEFAULT_COMPONENTS = 20;

  /** Without stretches, the model is one that format 1 can hold. */
  public static CheckedSpec of(FitSpec given, Table table, Limits limits, boolean allowsStretches) {
    ReservedFields.requireUnset(given);
    withinLimit(table.rows().length, limits.maxRows(), "rows", "limits.rows");
    withinLimit(table.columns().size(), limits.maxColumns(), "columns", "limits.columns");
    FitSpec spec = withDefaults(given);
    TableChoice choice = TableChoice.of(spec, table, allowsStretches);
    if (!choice.setAside().isEmpty()) {
      spec.setExclude(
          Stream.concat(
                  requireNonNullElse(spec.getExclude(), List.<String>of()).stream(),
                  choice.setAside().stream())
              .toList());
    }
    FitSettings settings = settings(spec, choice, limits);
    Dataset data =
        new DatasetReader(table, choice.columns(), choice.rows())
            .read(settings.features().preprocessing().fillsGaps());
    withinLimit(
        settings.features().basis().blocks(data).columns(),
        limits.maxColumns(),
        "design columns",
        "limits.columns");
    FoldChoice validation = FoldChoice.of(spec.getValidation(), data, limits);
    spec.setValidation(validation.effective());
    requireSensible(spec, settings, validation.scheme());

    ErrorGrid.Rule rule = ErrorGrid.Rule.valueOf(requireNonNull(spec.getSelection()).name());
    SearchPlan plan = new GridSearch(settings, validation.scheme(), rule).plan(data);
    withinLimit(
        plan.problem().components(), limits.maxComponents(), "components", "limits.components");
    spec.setMaxComponents(plan.problem().components());
    List<Warning> warnings = new ArrayList<>();
    if (given.getMaxComponents() != null && given.getMaxComponents() > plan.mostComponents()) {
      warnings.add(Warnings.componentsCapped(given.getMaxComponents(), plan.mostComponents()));
    }
    warnings.addAll(choice.warnings());
    return new CheckedSpec(choice, plan, isSet(spec.getJackknife()), spec, List.copyOf(warnings));
  }

  public CheckedSpec withPlan(SearchPlan other) {
    return new CheckedSpec(choice, other, jackknife, effective, warnings);
  }

  /** Whether only format 2 can hold the model that the spec asks for on this table. */
  public boolean needsStretches() {
    return choice.axes().needsStretches(effective);
  }

  /** Of the plain fields. Each record inside fills in its own as it is checked. */
  private static FitSpec withDefaults(FitSpec given) {
    FitSpec spec = Records.copy(given);
    spec.setMethod(requireNonNullElse(given.getMethod(), Method.PLS));
    spec.setSelection(requireNonNullElse(given.getSelection(), Selection.MINIMUM));
    spec.setMissing(requireNonNullElse(given.getMissing(), Missing.FAIL));
    spec.setScale(isSet(given.getScale()));
    spec.setScaleResponses(isSet(given.getScaleResponses()));
    spec.setBlockSelection(isSet(given.getBlockSelection()));
    spec.setJackknife(isSet(given.getJackknife()));
    return spec;
  }

  private static FitSettings settings(FitSpec spec, TableChoice choice, Limits limits) {
    ColumnChoice columns = choice.columns();
    List<Stretch> stretches = choice.axes().stretches();
    Method method = requireNonNull(spec.getMethod());
    int predictors = columns.predictors().length;
    BasisChoice basis =
        BasisChoice.of(spec.getBasis(), predictors + columns.categories().length, limits);
    withinLimit(
        (double) basis.basis().size() * predictors,
        limits.maxColumns(),
        "design columns",
        "limits.columns");
    PenaltyChoice penalty =
        PenaltyChoice.of(spec.getPenalty(), method, basis.basis(), choice.axes(), limits);
    List<StepChoice> steps =
        StepChoice.of(
            spec.getPreprocessing(), stretches, choice.table().names(columns.predictors()));
    spec.setBasis(basis.effective());
    spec.setPenalty(penalty.effective());
    spec.setPreprocessing(steps.stream().map(StepChoice::effective).toList());

    Preprocessing preprocessing =
        new Preprocessing(
            spec.getMissing() == Missing.MEAN,
            steps.stream().map(StepChoice::step).toList(),
            stretches);
    int components = atLeast(1, spec.getMaxComponents(), DEFAULT_COMPONENTS, "maxComponents");
    return new FitSettings(
        new Features(preprocessing, basis.basis(), isSet(spec.getScale()), basis.kernel()),
        penalty.penalty(),
        penalty.lambdas(),
        new Estimator(
            Estimator.Method.valueOf(method.name()),
            components,
            isSet(spec.getScaleResponses()),
            isSet(spec.getBlockSelection())));
  }

  /** Refuses options that are each fine, but make no sense together. */
  private static void requireSensible(FitSpec spec, FitSettings settings, FoldScheme scheme) {
    boolean hasWeights = settings.features().kernel().allowsWeights();
    Estimator estimator = settings.estimator();
    require(
        hasWeights || !estimator.isLeastSquares(),
        "LEAST_SQUARES penalises coefficients of predictors, and a kernel has none. Use PLS, SIMPLS or PCR.");
    require(
        !estimator.blockSelection() || estimator.method() == Estimator.Method.PLS,
        "blockSelection trims the weight vectors of PLS, and %s has no such step. Remove one of the two.",
        estimator.method());
    require(
        !estimator.blockSelection() || hasWeights,
        "blockSelection picks predictors, and a kernel mixes them all. Remove one of the two.");
    require(
        !isSet(spec.getJackknife()) || hasWeights,
        "jackknife compares the folds' coefficients, and a kernel's belong to rows, which differ by fold. Remove one of the two.");
    if (scheme.kind() == FoldScheme.Kind.NONE) {
      require(
          !isSet(spec.getJackknife()),
          "jackknife needs folds, and the scheme NONE has none. Choose another scheme.");
      require(
          settings.lambdas().length == 1,
          "The scheme NONE cannot choose among %d lambdas. Give one in penalty.lambdas.",
          settings.lambdas().length);
      require(
          spec.getSelection() == Selection.MINIMUM,
          "ONE_STANDARD_ERROR needs folds, and the scheme NONE has none. Choose another scheme.");
    }
  }

  private static boolean isSet(@Nullable Boolean flag) {
    return Boolean.TRUE.equals(flag);
  }
}
