package io.ppls.job;

import static io.ppls.error.Names.quote;

import io.ppls.data.Dataset;
import io.ppls.data.Responses;
import io.ppls.data.Series;
import io.ppls.design.Spline;
import io.ppls.diagnostics.GiveAways;
import io.ppls.diagnostics.MixedUnits;
import io.ppls.diagnostics.RepeatedSamples;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.learner.Fit;
import io.ppls.pool.Compute;
import io.ppls.prediction.RowTally;
import io.ppls.selection.Assessment;
import io.ppls.spec.CheckedSpec;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What in the data could make the model wrong, or its error figures false. */
record DataWarnings(CheckedSpec spec, Fit fit) {

  /** No measured response is predicted this well. */
  private static final double TOO_GOOD = 1 - 1e-5;

  /** Returns all but {@link #crowdedKnots}, which must wait for the diagnosis. */
  List<FitWarning> ofValues(Compute compute) {
    IntFunction<String> label = spec.labels();
    // Whoever names the predictors has looked at them.
    int[] suspects =
        spec.effective().getPredictors() == null ? spec.choice().axes().offAxis() : new int[0];
    return Stream.of(
            repeatedSamples(label).stream(),
            identifiers(suspects).stream(),
            giveAways(suspects, compute).stream(),
            flatSpectra(label).stream(),
            mixedUnits(label).stream(),
            constantResponses())
        .flatMap(warnings -> warnings)
        .toList();
  }

  private Stream<FitWarning> constantResponses() {
    Responses responses = spec.data().responses();
    double[] variances = responses.variances(spec.data().weights());
    return IntStream.range(0, variances.length)
        .filter(r -> variances[r] == 0)
        .mapToObj(
            r ->
                FitWarning.of(
                    "CONSTANT_RESPONSE",
                    "Response %s has the same value in every row, so the model predicts that value.",
                    quote(responses.names().get(r))));
  }

  /**
   * Takes the [curve][quantile] of the values that the curves were fitted to, if they are known.
   */
  Optional<FitWarning> crowdedKnots(double[][] rug) {
    List<Spline> curves = fit.model().curves();
    List<String> names =
        IntStream.range(0, rug.length)
            .filter(j -> curves.get(j).crowds(rug[j]))
            .mapToObj(spec.data().predictors().names()::get)
            .toList();
    return FitWarning.when(
        !names.isEmpty(),
        "CROWDED_KNOTS",
        "Most rows fall between the same two knots of %s, so its curve cannot bend among them. Look for a wild value, or set basis.knots to QUANTILES.",
        Names.some(names));
  }

  private Optional<FitWarning> repeatedSamples(IntFunction<String> label) {
    List<Series> axes = spec.choice().axes().axes();
    int[] columns =
        axes.isEmpty()
            ? spec.choice().axes().offAxis()
            : axes.stream().map(Series::columns).flatMapToInt(Arrays::stream).toArray();
    return FitWarning.when(
        RepeatedSamples.areSplit(spec.data(), spec.folds(), label, columns),
        "REPEATED_SAMPLES",
        "Many rows look like repeated scans of one sample (their labels or spectra repeat with their responses), and the folds split them, so the errors are too good. Keep them together: group the folds by the column that names the samples%s.",
        spec.data().responses().classes().isPresent() ? "" : ", or else by the response");
  }

  private Optional<FitWarning> identifiers(int[] suspects) {
    Table table = spec.choice().table();
    List<String> names =
        Arrays.stream(suspects)
            .map(j -> spec.choice().columns().predictors()[j])
            .filter(table::isIdentifier)
            .mapToObj(table.columns()::get)
            .toList();
    return FitWarning.when(
        !names.isEmpty(),
        "ID_PREDICTOR",
        "Used as a predictor, though it seems only to number the rows: %s. The model may learn the order of the samples. Make it the labelColumn, or list it in exclude.",
        Names.some(names));
  }

  private Optional<FitWarning> giveAways(int[] suspects, Compute compute) {
    Dataset data = spec.data();
    return GiveAways.find(data, suspects, !spec.choice().axes().axes().isEmpty(), compute)
        .or(() -> exactFit(suspects))
        .map(
            finding ->
                FitWarning.of(
                    "RESPONSE_GIVEN_AWAY",
                    "%s follows almost wholly (%s%%) from %s. If that is worked out from it, or measured with it, the errors say nothing about new samples: list it in exclude.",
                    quote(data.responses().names().get(finding.response())),
                    Numbers.brief(100 * finding.explained()),
                    Names.some(
                        Arrays.stream(finding.predictors())
                            .mapToObj(data.predictors().names()::get)
                            .toList())));
  }

  /** Finds a response that is a function of several columns, as a whole is of its parts. */
  private Optional<GiveAways.Finding> exactFit(int[] suspects) {
    double[] q2 =
        fit.assessment()
            .filter(found -> spec.data().responses().classes().isEmpty())
            .map(Assessment::q2)
            .orElse(new double[0]);
    return IntStream.range(0, q2.length)
        .filter(r -> suspects.length > 1 && q2[r] > TOO_GOOD)
        .mapToObj(r -> new GiveAways.Finding(r, suspects, q2[r]))
        .findFirst();
  }

  private Optional<FitWarning> mixedUnits(IntFunction<String> label) {
    Dataset data = spec.data();
    // The user must find each of these rows, so more are named than usual.
    RowTally odd = new RowTally(5 * Names.LISTED);
    spec.choice().axes().axes().stream()
        .max(Comparator.comparingInt(Series::size))
        .filter(axis -> axis.size() >= Series.SHORTEST)
        .stream()
        .flatMapToInt(
            axis -> Arrays.stream(MixedUnits.rows(data.predictors(), data.rowCount(), axis)))
        .forEach(row -> odd.add(data.rowNumbers()[row], label.apply(row)));
    return FitWarning.when(
        !odd.isEmpty(),
        "MIXED_UNITS",
        "The spectra seem to mix units, such as %%T and absorbance: those of %s are unlike the rest. Preprocessing cannot repair that. Export all spectra in one unit, or list such rows in dropRows.",
        odd);
  }

  private Optional<FitWarning> flatSpectra(IntFunction<String> label) {
    Dataset data = spec.data();
    List<Series> axes = spec.choice().axes().axes();
    RowTally flat = new RowTally();
    for (int i = 0; i < data.rowCount(); i++) {
      int row = i;
      if (Series.isFlat(axes, j -> data.predictors().get(row, j))) {
        flat.add(data.rowNumbers()[row], label.apply(row));
      }
    }
    return FitWarning.when(
        !flat.isEmpty(),
        "FLAT_SPECTRA",
        "The spectrum is flat in %s, as after a failed scan. List such rows in dropRows.",
        flat);
  }
}
