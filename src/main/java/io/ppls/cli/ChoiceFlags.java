package io.ppls.cli;

import static io.ppls.cli.SpecFlags.set;

import io.ppls.avro.FitSpec;
import io.ppls.avro.TestRowsSpec;
import io.ppls.error.UsageException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose rows and columns, and give them their roles. */
final class ChoiceFlags {
  @Option(
      names = {"-y", "--responses"},
      paramLabel = "NAME",
      split = ",",
      description = "The columns to predict.")
  private @Nullable List<String> responses;

  @Option(
      names = {"-x", "--predictors"},
      paramLabel = "NAME",
      split = ",",
      description =
          "The columns to predict from: names, ranges (1100:1800, first:last) or patterns (nir_*). Default: all other numeric ones; with --smooth or --preprocess, the spectrum.")
  private @Nullable List<String> predictors;

  @Option(
      names = "--exclude",
      paramLabel = "NAME",
      split = ",",
      description = "Columns to leave out, named in the same ways.")
  private @Nullable List<String> exclude;

  @Option(
      names = "--spectrum",
      paramLabel = "NAME",
      split = ",",
      description =
          "The numbered columns that are spectra, named in the same ways (default: detected).")
  private @Nullable List<String> spectrum;

  @Option(
      names = "--no-spectrum",
      description = "No columns are a spectrum, whatever they look like.")
  private boolean noSpectrum;

  @Option(
      names = "--categories",
      paramLabel = "NAME",
      split = ",",
      description = "Columns whose values name levels, such as varieties or instruments.")
  private @Nullable List<String> categories;

  @Option(
      names = "--weight-column",
      paramLabel = "NAME",
      description = "Holds each row's weight; a whole number acts as that many copies.")
  private @Nullable String weightColumn;

  @Option(
      names = "--label-column",
      paramLabel = "NAME",
      description = "Names the rows, even if it is numeric (default: detected).")
  private @Nullable String labelColumn;

  @Option(
      names = "--drop-rows",
      paramLabel = "ROW",
      split = ",",
      description = "Rows to leave out, by label, or else by number or range (5:9).")
  private @Nullable List<String> dropRows;

  @Option(
      names = "--test-rows",
      paramLabel = "NAME=VALUE",
      description = "Keep the rows with this value out of the fit, and test the model on them.")
  private @Nullable String testRows;

  @Option(
      names = "--kennard-stone",
      paramLabel = "SHARE",
      description =
          "Keep this share of the rows (such as 0.25) for a test, chosen by Kennard-Stone.")
  private @Nullable Double kennardStone;

  void applyTo(FitSpec spec) {
    if (spectrum != null && noSpectrum) {
      throw new UsageException(
          "--spectrum and --no-spectrum contradict each other. Give one of them.");
    }
    if (testRows != null && kennardStone != null) {
      throw new UsageException(
          "--test-rows and --kennard-stone both choose test rows. Give one of them.");
    }
    set(kennardStone, share -> spec.setTestRows(new TestRowsSpec(null, null, share)));
    set(responses, spec::setResponses);
    set(predictors, spec::setPredictors);
    set(exclude, spec::setExclude);
    set(noSpectrum ? List.<String>of() : spectrum, spec::setSpectrum);
    set(categories, spec::setCategories);
    set(weightColumn, spec::setWeightColumn);
    set(labelColumn, spec::setLabelColumn);
    set(dropRows, spec::setDropRows);
    set(testRows, given -> spec.setTestRows(testRows(given)));
  }

  static TestRowsSpec testRows(String given) {
    int equals = given.lastIndexOf('=');
    if (equals < 1) {
      throw new UsageException("--test-rows takes NAME=VALUE, as in --test-rows set=test.");
    }
    return new TestRowsSpec(given.substring(0, equals), given.substring(equals + 1), null);
  }
}
