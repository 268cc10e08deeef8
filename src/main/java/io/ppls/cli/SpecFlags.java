package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.Extrapolation;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Knots;
import io.ppls.avro.Method;
import io.ppls.avro.Missing;
import io.ppls.avro.PenaltySpec;
import io.ppls.avro.PenaltyType;
import io.ppls.avro.Selection;
import io.ppls.error.UsageException;
import io.ppls.wire.SpecJson;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The spec, from a file and from flags. Flags win. */
final class SpecFlags {
  private static final String CHOICES = "${COMPLETION-CANDIDATES}.";

  @Option(
      names = "--spec",
      paramLabel = "FILE",
      description = "The spec as JSON. Flags win over it.")
  private @Nullable String file;

  @Mixin private final ChoiceFlags choice = new ChoiceFlags();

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
      names = "--robust",
      negatable = true,
      description =
          "Leave out rows that the others contradict, if that helps (default: only with --auto).")
  private @Nullable Boolean robust;

  @Option(
      names = "--classify",
      negatable = true,
      description =
          "The column of -y names each row's class. The model gives each class's probability.")
  private @Nullable Boolean classify;

  @Option(
      names = "--outer-folds",
      paramLabel = "N",
      description = "With --auto: the folds of the assessment (default: 5; 0 skips it).")
  private @Nullable Integer outerFolds;

  @Option(
      names = "--smooth",
      description = "For spectra: penalise rough coefficients. Short for --penalty DIFFERENCE.")
  private boolean smooth;

  @Option(
      names = "--splines",
      description = "Fit a smooth curve per predictor. Short for --basis SPLINE.")
  private boolean splines;

  @Option(names = "--method", paramLabel = "M", description = CHOICES)
  private @Nullable Method method;

  @Option(
      names = "--max-components",
      paramLabel = "N",
      description = "The most components to try (default: 20).")
  private @Nullable Integer maxComponents;

  @Option(names = "--scale", negatable = true, description = "Give every predictor variance 1.")
  private @Nullable Boolean scale;

  @Option(
      names = "--scale-responses",
      negatable = true,
      description = "Give every response variance 1.")
  private @Nullable Boolean scaleResponses;

  @Option(names = "--basis", paramLabel = "B", description = CHOICES)
  private @Nullable BasisType basisType;

  @Option(
      names = "--basis-size",
      paramLabel = "N",
      description = "Splines per predictor (default: 22).")
  private @Nullable Integer basisSize;

  @Option(
      names = "--degree",
      paramLabel = "N",
      description = "The degree of the splines or the polynomial kernel (default: 3).")
  private @Nullable Integer degree;

  @Option(
      names = "--extrapolation",
      paramLabel = "E",
      description = "Splines outside the training range: " + CHOICES)
  private @Nullable Extrapolation extrapolation;

  @Option(
      names = "--knots",
      paramLabel = "K",
      description = "Where the splines' knots go: " + CHOICES)
  private @Nullable Knots knots;

  @Option(
      names = "--gamma",
      paramLabel = "G",
      description = "The Gaussian kernel's gamma (default: 1 / predictors).")
  private @Nullable Double gamma;

  @Option(names = "--penalty", paramLabel = "P", description = CHOICES)
  private @Nullable PenaltyType penaltyType;

  @Option(
      names = "--lambdas",
      paramLabel = "L",
      split = ",",
      description = "The penalty weights to try.")
  private @Nullable List<Double> lambdas;

  @Option(
      names = "--order",
      paramLabel = "N",
      description = "The order of the differences (default: 2).")
  private @Nullable Integer order;

  @Option(names = "--selection", paramLabel = "S", description = CHOICES)
  private @Nullable Selection selection;

  @Option(
      names = "--missing",
      paramLabel = "M",
      description = "How to treat missing values: " + CHOICES)
  private @Nullable Missing missing;

  @Option(
      names = "--preprocess",
      paramLabel = "STEP",
      split = ",",
      completionCandidates = StepFlag.Forms.class,
      description = "Steps in order; options may be left out: " + CHOICES)
  private @Nullable List<String> steps;

  @Option(
      names = "--block-selection",
      negatable = true,
      description = "Let each component use one predictor.")
  private @Nullable Boolean blockSelection;

  @Option(
      names = "--jackknife",
      negatable = true,
      description = "Estimate standard errors of the coefficients.")
  private @Nullable Boolean jackknife;

  @Mixin private final ValidationFlags validation = new ValidationFlags();

  List<String> files() {
    return file == null ? List.of() : List.of(file);
  }

  FitSpec spec() throws IOException {
    return spec(new byte[0]);
  }

  /**
   * Builds the spec from this JSON, or from the file's if it is empty, and then applies the flags.
   */
  FitSpec spec(byte[] json) throws IOException {
    FitSpec spec =
        SpecJson.read(
            json.length > 0
                ? json
                : file == null
                    ? "{}".getBytes(UTF_8)
                    : Files.readAllBytes(UserFiles.existing(file)));
    choice.applyTo(spec);
    set(auto, spec::setAuto);
    set(linearOnly, spec::setLinearOnly);
    set(robust, spec::setRobust);
    set(classify, spec::setClassify);
    set(outerFolds, spec::setOuterFolds);
    set(method, spec::setMethod);
    set(maxComponents, spec::setMaxComponents);
    set(scale, spec::setScale);
    set(scaleResponses, spec::setScaleResponses);
    set(selection, spec::setSelection);
    set(missing, spec::setMissing);
    set(blockSelection, spec::setBlockSelection);
    set(jackknife, spec::setJackknife);
    set(steps, given -> spec.setPreprocessing(given.stream().map(StepFlag::parse).toList()));
    spec.setBasis(basis(requireNonNullElse(spec.getBasis(), new BasisSpec())));
    spec.setPenalty(penalty(requireNonNullElse(spec.getPenalty(), new PenaltySpec())));
    validation.applyTo(spec);
    if (spec.getResponses().isEmpty()) {
      throw new UsageException(
          "Name the column to predict, with -y NAME or as \"responses\" in a --spec file.");
    }
    return spec;
  }

  static <T> void set(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }

  /** If a flag changes the type, the file's options for the old type are dropped. */
  private BasisSpec basis(BasisSpec fromFile) {
    BasisType type = either(splines, "--splines", BasisType.SPLINE, basisType);
    BasisSpec basis =
        type != null && fromFile.getType() != null && type != fromFile.getType()
            ? new BasisSpec()
            : fromFile;
    set(type, basis::setType);
    set(basisSize, basis::setSize);
    set(degree, basis::setDegree);
    set(extrapolation, basis::setExtrapolation);
    set(knots, basis::setKnots);
    set(gamma, basis::setGamma);
    return basis;
  }

  private PenaltySpec penalty(PenaltySpec fromFile) {
    PenaltyType type = either(smooth, "--smooth", PenaltyType.DIFFERENCE, penaltyType);
    PenaltySpec penalty =
        type != null && fromFile.getType() != null && type != fromFile.getType()
            ? new PenaltySpec()
            : fromFile;
    set(type, penalty::setType);
    set(lambdas, penalty::setLambdas);
    set(order, penalty::setOrder);
    return penalty;
  }

  /** A shorthand flag and its long form may both be given, if they agree. */
  static <T> @Nullable T either(boolean shorthand, String name, T meaning, @Nullable T longForm) {
    if (shorthand && longForm != null && !longForm.equals(meaning)) {
      throw new UsageException(
          "%s means %s, but another flag asks for %s. Give one of them.", name, meaning, longForm);
    }
    return shorthand ? meaning : longForm;
  }
}
