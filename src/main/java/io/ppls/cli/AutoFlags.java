package io.ppls.cli;

import io.ppls.avro.FitSpec;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the automatic fit. */
final class AutoFlags {
  @Option(
      names = "--auto",
      negatable = true,
      description = "Try many models, blend the best, and assess that on outer folds.")
  private @Nullable Boolean auto;

  @Option(
      names = "--linear-only",
      negatable = true,
      description = "With --auto: no curves and no kernels.")
  private @Nullable Boolean linearOnly;

  @Option(
      names = "--outer-folds",
      paramLabel = "N",
      description = "With --auto: the folds of the assessment (default: 5; 0 skips it).")
  private @Nullable Integer outerFolds;

  void applyTo(FitSpec spec) {
    SpecFlags.set(auto, spec::setAuto);
    SpecFlags.set(linearOnly, spec::setLinearOnly);
    SpecFlags.set(outerFolds, spec::setOuterFolds);
  }
}
