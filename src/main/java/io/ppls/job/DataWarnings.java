package io.ppls.job;

import static io.ppls.error.Names.quote;

import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.Series;
import io.ppls.diagnostics.GiveAways;
import io.ppls.diagnostics.RepeatedSamples;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.pool.Compute;
import io.ppls.prediction.RowTally;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Warnings;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What in the data could make the model wrong, or its error figures false. */
public record DataWarnings(CheckedSpec spec, double[] q2) {
  /** With one of these, the error figures say little about new samples. */
  public static final Set<String> FALSE_FIGURES =
      Set.of("REPEATED_SAMPLES", "ID_PREDICTOR", "RESPONSE_GIVEN_AWAY");

  /** No measured response is predicted this well. */
  private static final double TOO_GOOD = 1 - 1e-5;

  List<Warning> all(Compute compute) {
    List<String> labels = spec.choice().labels();
    int[] kept = spec.choice().rows().kept();
    IntFunction<String> label = row -> labels.isEmpty() ? "" : labels.get(kept[row]);
    // Whoever names the predictors has looked at them.
    int[] suspects =
        spec.effective().getPredictors() == null ? spec.choice().axes().offAxis() : new int[0];
    return Stream.of(
            repeatedSamples(label),
            identifiers(suspects),
            giveAways(suspects, compute),
            flatSpectra(label))
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<Warning> repeatedSamples(IntFunction<String> label) {
    List<Series> axes = spec.choice().axes().axes();
    int[] columns =
        axes.isEmpty()
            ? spec.choice().axes().offAxis()
            : axes.stream().map(Series::columns).flatMapToInt(Arrays::stream).toArray();
    return Warnings.when(
        RepeatedSamples.areSplit(spec.data(), spec.plan().problem().folds(), label, columns),
        "REPEATED_SAMPLES",
        "Many rows look like repeated scans of one sample (their labels or spectra repeat with their responses), and the folds split them, so the errors are too good. Keep them together: group the folds by the column that names the samples, or else by the response.");
  }

  private Optional<Warning> identifiers(int[] suspects) {
    Table table = spec.choice().table();
    List<String> names =
        Arrays.stream(suspects)
            .map(j -> spec.choice().columns().predictors()[j])
            .filter(table::isIdentifier)
            .mapToObj(table.columns()::get)
            .toList();
    return Warnings.when(
        !names.isEmpty(),
        "ID_PREDICTOR",
        "Used as a predictor, though it seems only to number the rows: %s. The model may learn the order of the samples. Make it the labelColumn, or list it in exclude.",
        Names.some(names));
  }

  private Optional<Warning> giveAways(int[] suspects, Compute compute) {
    Dataset data = spec.data();
    return GiveAways.find(data, suspects, !spec.choice().axes().axes().isEmpty(), compute)
        .or(() -> exactFit(suspects))
        .map(
            finding ->
                Warnings.of(
                    "RESPONSE_GIVEN_AWAY",
                    "%s follows almost wholly (%s%%) from %s. If that is worked out from it, or measured with it, the errors say nothing about new samples: list it in exclude.",
                    quote(data.responses().names().get(finding.response())),
                    Numbers.brief(100 * finding.explained()),
                    Names.some(
                        Arrays.stream(finding.predictors())
                            .mapToObj(data.predictors().names()::get)
                            .toList())));
  }

  /** As when the columns are the parts of a whole. */
  private Optional<GiveAways.Finding> exactFit(int[] suspects) {

    return IntStream.range(0, q2.length)
        .filter(r -> suspects.length > 1 && q2[r] > TOO_GOOD)
        .mapToObj(r -> new GiveAways.Finding(r, suspects, q2[r]))
        .findFirst();
  }

  private Optional<Warning> flatSpectra(IntFunction<String> label) {
    Dataset data = spec.data();
    List<Series> axes = spec.choice().axes().axes();
    RowTally flat = new RowTally();
    for (int i = 0; i < data.rowCount(); i++) {
      int row = i;
      if (Series.isFlat(axes, j -> data.predictors().get(row, j))) {
        flat.add(data.rowNumbers()[row], label.apply(row));
      }
    }
    return Warnings.when(
        !flat.isEmpty(),
        "FLAT_SPECTRA",
        "The spectrum is flat in %s, as after a failed scan. List such rows in dropRows.",
        flat);
  }
}
