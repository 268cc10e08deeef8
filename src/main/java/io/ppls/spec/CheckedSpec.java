package io.ppls.spec;

import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.auto.AutoSearch;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Selection;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.engine.FitSettings;
import io.ppls.error.ErrorCode;
import io.ppls.learner.GridSearch;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.SearchPlan;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A spec checked against a table and put in the engine's terms.
 *
 * @param plan the search that the spec asks for; with auto, only its data and folds count
 * @param effective the spec with its defaults filled in; with auto, less those that it searches
 */
public record CheckedSpec(
    TableChoice choice,
    SearchPlan plan,
    Optional<AutoSearch> auto,
    FitSpec effective,
    List<Warning> warnings) {
  /** Without stretches, the model is one that format 1 can hold. */
  public static CheckedSpec of(FitSpec given, Table table, Limits limits, boolean allowsStretches) {
    NamedOptions.refuseAll(given.getOptions(), "spec.options", ErrorCode.INVALID_SPEC);
    withinLimit(table.rows().length, limits.maxRows(), "rows", "limits.rows");
    withinLimit(table.columns().size(), limits.maxColumns(), "columns", "limits.columns");
    TableChoice choice = TableChoice.of(given, table, allowsStretches);
    FitSpec spec = Records.copy(given);
    FitSettings settings =
        SettingsChoice.fill(
            spec,
            choice.axes(),
            table.names(choice.columns().predictors()),
            choice.columns().categories().length,
            limits);
    Dataset data =
        new DatasetReader(table, choice.columns(), choice.rows())
            .read(settings.features().preprocessing().fillsGaps());
    withinLimit(
        settings.features().basis().blocks(data).columns(),
        limits.maxColumns(),
        "design columns",
        "limits.columns");
    FoldChoice validation = FoldChoice.of(spec.getValidation(), data, limits);
    Optional<AutoSearch> auto =
        SettingsChoice.isSet(given.getAuto())
            ? Optional.of(new AutoChoice(given, choice, data, limits).search(validation.scheme()))
            : Optional.empty();
    if (auto.isEmpty()) {
      AutoChoice.requireUnused(given);
    }
    if (validation.scheme().kind() == FoldScheme.Kind.NONE) {
      requireNothingToChoose(spec, settings);
    }

    SearchPlan plan =
        new GridSearch(
                settings,
                validation.scheme(),
                ErrorGrid.Rule.valueOf(requireNonNull(spec.getSelection()).name()))
            .plan(data);
    withinLimit(
        plan.problem().components(), limits.maxComponents(), "components", "limits.components");
    spec.setMaxComponents(plan.problem().components());
    FitSpec effective = auto.isPresent() ? Records.copy(given) : spec;
    effective.setValidation(validation.effective());
    effective.setMissing(spec.getMissing());
    if (!choice.setAside().isEmpty()) {
      effective.setExclude(
          Stream.concat(
                  requireNonNullElse(given.getExclude(), List.<String>of()).stream(),
                  choice.setAside().stream())
              .toList());
    }
    List<Warning> warnings = new ArrayList<>();
    if (given.getMaxComponents() != null && given.getMaxComponents() > plan.mostComponents()) {
      warnings.add(Warnings.componentsCapped(given.getMaxComponents(), plan.mostComponents()));
    }
    warnings.addAll(choice.warnings());
    return new CheckedSpec(choice, plan, auto, effective, List.copyOf(warnings));
  }

  public CheckedSpec withPlan(SearchPlan other) {
    return new CheckedSpec(choice, other, auto, effective, warnings);
  }

  public Dataset data() {
    return plan.problem().data();
  }

  public boolean jackknife() {
    return SettingsChoice.isSet(effective.getJackknife());
  }

  /** Whether only format 2 can hold the model that the spec asks for on this table. */
  public boolean needsStretches() {
    return choice.axes().needsStretches(effective);
  }

  private static void requireNothingToChoose(FitSpec spec, FitSettings settings) {
    require(
        !SettingsChoice.isSet(spec.getJackknife()),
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
