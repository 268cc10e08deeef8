package io.ppls.spec;

import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Selection;
import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.engine.Features;
import io.ppls.engine.FitSettings;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.format.Format;
import io.ppls.learner.Classifying;
import io.ppls.learner.GridSearch;
import io.ppls.learner.Learner;
import io.ppls.learner.Robust;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.SearchPlan;
import io.ppls.table.Table;
import io.ppls.transfer.SecondInstrument;
import io.ppls.transfer.Standards;
import io.ppls.transfer.TransferSearch;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A spec that was checked against a table, and turned into a learner's plan.
 *
 * @param features those that the spec names, or their defaults; they decide which values are usable
 * @param effective the spec with its defaults filled in, except for what a blend tries out
 * @param format the one that the result must fit
 */
public record CheckedSpec(
    TableChoice choice,
    Dataset data,
    Folds folds,
    Features features,
    Learner.Plan plan,
    FitSpec effective,
    Format format,
    List<FitWarning> warnings) {

  /** The model will be one that the format can hold. */
  public static CheckedSpec of(
      FitSpec given, Table table, Optional<TransferScans> scans, Limits limits, Format format) {
    NamedOptions.refuseAll(given.getOptions(), "spec.options", ErrorCode.INVALID_SPEC);
    withinLimit(table.rows().length, limits.maxRows(), "rows", "limits.rows");
    withinLimit(table.columns().size(), limits.maxColumns(), "columns", "limits.columns");
    if (ClassChoice.classifies(given)) {
      ClassChoice.requireSuitable(given, scans.isPresent());
    }
    if (scans.isEmpty()) {
      return checked(given, table, scans, limits, format);
    }
    SecondGrid grid = SecondGrid.of(given, table, scans.get().to(), format);
    CheckedSpec moved = checked(grid.spec(), grid.table(), scans, limits, format);
    if (!grid.warnings().isEmpty()) {
      // A command that repeats the fit must name the columns of the user's table.
      moved.effective.setPredictors(given.getPredictors());
      moved.effective.setExclude(given.getExclude());
      moved.effective.setSpectrum(given.getSpectrum());
    }
    return new CheckedSpec(
        moved.choice,
        moved.data,
        moved.folds,
        moved.features,
        moved.plan,
        moved.effective,
        format,
        Stream.concat(grid.warnings().stream(), moved.warnings.stream()).toList());
  }

  private static CheckedSpec checked(
      FitSpec given, Table table, Optional<TransferScans> scans, Limits limits, Format format) {
    TableChoice choice = TableChoice.of(given, table, format);
    FitSpec spec = Records.copy(given);
    FitSettings settings =
        SettingsChoice.fill(
            spec,
            choice.axes(),
            table.names(choice.columns().predictors()),
            choice.columns().categories().length,
            limits);
    Features features = settings.features();
    Dataset data =
        new DatasetReader(table, choice.columns(), choice.rows())
            .read(features.preprocessing().fillsGaps(), ClassChoice.classifies(given));
    withinLimit(
        features.basis().blocks(data).columns(),
        limits.maxColumns(),
        "design columns",
        "limits.columns");
    FoldChoice validation = FoldChoice.of(spec.getValidation(), data, limits);
    boolean auto = SettingsChoice.isSet(given.getAuto());
    scans.ifPresent(any -> TransferChoice.requireSuitable(given, settings, validation.scheme()));
    Optional<TransferChoice> transfer =
        scans.map(tables -> TransferChoice.of(tables, data, choice.axes()));
    Optional<Standards> standards = transfer.map(TransferChoice::standards);
    Learner learner =
        auto
            ? new AutoChoice(given, choice, data, limits, format)
                .learner(validation.scheme(), standards)
            : gridSearch(
                spec, settings, validation.scheme(), !choice.axes().axes().isEmpty(), standards);

    Folds folds = validation.scheme().split(data);
    Optional<FitWarning> smallClasses =
        ClassChoice.classifies(given)
            ? ClassChoice.checkSizes(
                data, folds, auto && !Objects.equals(given.getOuterFolds(), 0) ? 3 : 2)
            : Optional.empty();
    int most = SearchPlan.mostComponents(settings, data, folds);
    int components = Math.min(settings.estimator().components(), most);
    spec.setMaxComponents(components);
    withinLimit(components, limits.maxComponents(), "components", "limits.components");
    withinLimit(
        (folds.count() + 1.0) * settings.lambdas().length,
        Integer.MAX_VALUE,
        "fits",
        "limits.folds");
    Optional<FitWarning> capped =
        FitWarning.when(
            requireNonNullElse(given.getMaxComponents(), 0) > most,
            "COMPONENTS_CAPPED",
            "maxComponents is %d, but this data and method allow only %d.",
            settings.estimator().components(),
            most);

    FitSpec effective = auto ? Records.copy(given) : spec;
    effective.setValidation(validation.effective());
    effective.setMissing(spec.getMissing());
    if (!choice.setAside().isEmpty()) {
      effective.setExclude(
          Stream.concat(
                  requireNonNullElse(given.getExclude(), List.<String>of()).stream(),
                  choice.setAside().stream())
              .toList());
    }
    return new CheckedSpec(
        choice,
        data,
        folds,
        features,
        learner.plan(data, folds),
        effective,
        format,
        Stream.of(
                capped.stream().toList(),
                smallClasses.stream().toList(),
                choice.warnings(),
                transfer.map(TransferChoice::warnings).orElse(List.of()))
            .flatMap(List::stream)
            .toList());
  }

  /** Gives the label of a row of the dataset, which is empty if the rows have none. */
  public IntFunction<String> labels() {
    List<String> labels = choice.labels();
    return row -> labels.isEmpty() ? "" : labels.get(choice.rows().kept()[row]);
  }

  /** Gives some rows' labels as a result holds them, or none if the rows have none. */
  public List<String> labelsOf(int[] rows) {
    return choice.labels().isEmpty()
        ? List.of()
        : Arrays.stream(rows).mapToObj(labels()).map(Names::shorten).toList();
  }

  /** Only a spectrum can be a failed scan. A table's predictors may have any distribution. */
  public boolean hasSpectra() {
    return !choice.axes().axes().isEmpty();
  }

  /** The oldest format that can hold the model which the spec asks for on this table. */
  public Format oldestFormat() {
    return choice.axes().needsStretches(effective) ? Format.TWO : Format.ONE;
  }

  private static Learner gridSearch(
      FitSpec spec,
      FitSettings settings,
      FoldScheme scheme,
      boolean hasSpectra,
      Optional<Standards> standards) {
    AutoChoice.requireUnused(spec);
    boolean jackknife = SettingsChoice.isSet(spec.getJackknife());
    boolean robust = SettingsChoice.isSet(spec.getRobust());
    if (scheme.kind() == FoldScheme.Kind.NONE) {
      require(
          !robust,
          "robust finds suspects on folds, and the scheme NONE has none. Choose another scheme.");
      require(
          !jackknife,
          "jackknife needs folds, and the scheme NONE has none. Choose another scheme.");
      require(
          settings.lambdas().length == 1,
          "The scheme NONE cannot choose among %d lambdas. Give one in penalty.lambdas.",
          settings.lambdas().length);
      require(
          spec.getSelection() == Selection.MINIMUM,
          "ONE_STANDARD_ERROR needs folds, and the scheme NONE has none. Choose another scheme.");
    }
    Learner search =
        new GridSearch(
            settings,
            ErrorGrid.Rule.valueOf(requireNonNull(spec.getSelection()).name()),
            jackknife);
    if (ClassChoice.classifies(spec)) {
      return new Classifying(search);
    }
    if (standards.isPresent()) {
      Learner penalized = new TransferSearch(settings, standards.get());
      return new SecondInstrument(
          robust ? new Robust(penalized, Optional.of(search), hasSpectra) : penalized,
          some -> new TransferSearch(settings, some),
          standards.get());
    }
    return robust ? new Robust(search, Optional.of(search), hasSpectra) : search;
  }
}
