package io.ppls.auto;

import io.ppls.data.Stretch;
import io.ppls.design.Basis;
import io.ppls.design.Spline;
import io.ppls.preprocessing.Step;
import io.ppls.preprocessing.StepType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The built-in candidates. docs/auto.md has the comparison behind them.
 *
 * @param spectra the stretches of the table's spectra; none if it has none
 * @param ticks what each column along those is called, such as its wavelength
 * @param fixedSteps the preprocessing that the user chose; empty to try several
 */
public record CandidateGrid(
    List<Stretch> spectra, List<String> ticks, Optional<List<Step>> fixedSteps, Set<Kind> kinds) {
  /** What a candidate can be. */
  public enum Kind {
    LINEAR,
    ADDITIVE,
    GAUSSIAN,
    RANKS
  }

  private static final int SPECTRAL_COMPONENTS = 40;
  private static final int TABLE_COMPONENTS = 60;
  private static final double[] SPECTRAL_WIDTHS = {0.03, 0.3, 1.5};
  private static final double[] SCALED_WIDTHS = {0.03, 0.3};

  /** With more predictors than this, there are too many curves or ranks to learn. */
  private static final int MOST_CURVES = 250;

  private static final Spline.Shape CURVE =
      new Spline.Shape(22, 3, Spline.Tails.CLAMP, Spline.Spacing.EVEN);

  public List<CandidateFamily> families(int predictors) {
    return List.copyOf(kernelFamilies(predictors));
  }

  /** Classes often differ in weak bands, so spectra are also tried with each wavelength scaled. */
  public List<CandidateFamily> familiesForClasses(int predictors) {
    List<KernelVariant> variants = variants(Kind.LINEAR, SCALED_WIDTHS);
    Stream<CandidateFamily> scaled =
        preprocessings().stream()
            .filter(steps -> !spectra.isEmpty() && !variants.isEmpty())
            .map(
                steps ->
                    new Representation(
                        steps,
                        spectra,
                        ticks,
                        Basis.linear(),
                        0,
                        Representation.Columns.EACH_SCALED))
            .map(representation -> new KernelFamily(representation, variants, SPECTRAL_COMPONENTS));
    return Stream.concat(families(predictors).stream(), scaled).toList();
  }

  private List<KernelFamily> kernelFamilies(int predictors) {
    boolean table = spectra.isEmpty() || kinds.equals(Set.of(Kind.ADDITIVE));
    return (table ? forTables(predictors) : forSpectra())
        .filter(family -> !family.variants().isEmpty())
        .toList();
  }

  /** Spectra have one if several preprocessings are tried. */
  public Optional<Pilot> pilot(int predictors) {
    return kernelFamilies(predictors).stream()
        .filter(
            family -> preprocessings().size() > 1 && !family.representation().basis().drawsCurves())
        .filter(family -> family.representation().steps().equals(usualSteps()))
        .findFirst()
        .map(Pilot::new);
  }

  /** SNV with a first derivative, or what comes closest among the preprocessings. */
  private List<Step> usualSteps() {
    List<List<Step>> all = preprocessings();
    return all.get(Math.min(all.size() - 1, all.size() / 2 + 1));
  }

  /** A few candidates of different kinds, which together come close to the whole list's error. */
  public List<CandidateFamily> scouts(int predictors) {
    List<KernelFamily> all = kernelFamilies(predictors);
    List<CandidateFamily> few =
        all.stream()
            .filter(family -> isScouted(family.representation()))
            .map(
                family ->
                    new KernelFamily(
                        family.representation(),
                        family.variants().stream().filter(CandidateGrid::isScouted).toList(),
                        family.components()))
            .filter(family -> !family.variants().isEmpty())
            .map(CandidateFamily.class::cast)
            .toList();
    return few.isEmpty() ? List.of(all.get(0)) : few;
  }

  /** These are the untreated rows, SNV with a first derivative, and moderately smooth curves. */
  private boolean isScouted(Representation representation) {
    return (representation.steps().equals(preprocessings().get(0))
            || representation.steps().equals(usualSteps()))
        && representation.lambda() == (representation.basis().drawsCurves() ? 1e2 : 0);
  }

  private static boolean isScouted(KernelVariant variant) {
    return variant.equals(KernelVariant.Linear.WHOLE)
        || variant.equals(new KernelVariant.Laplacian(2))
        || (variant instanceof KernelVariant.Gaussian gaussian
            && gaussian.width() >= 0.3
            && gaussian.width() <= 1);
  }

  /** The families without their curves, kernels and smoothing. */
  List<KernelFamily> linearFamilies(int predictors) {
    return kernelFamilies(predictors).stream()
        .filter(family -> !family.representation().basis().drawsCurves())
        .filter(family -> family.representation().lambda() == 0)
        .map(
            family ->
                new KernelFamily(
                    family.representation(),
                    family.variants().stream()
                        .filter(KernelVariant.Linear.class::isInstance)
                        .toList(),
                    family.components()))
        .toList();
  }

  public List<String> leftOut(int predictors) {
    boolean skipsCurves =
        spectra.isEmpty() && kinds.contains(Kind.ADDITIVE) && !triesCurves(predictors);
    return skipsCurves && predictors > 0
        ? List.of(
            "Curves and ranks were not tried, as there are more than "
                + MOST_CURVES
                + " predictors.")
        : List.of();
  }

  /** Pairs each scatter correction with each derivative that the stretches are long enough for. */
  public List<List<Step>> preprocessings() {
    if (fixedSteps.isPresent() || spectra.isEmpty()) {
      return List.of(fixedSteps.orElse(List.of()));
    }
    int shortest = spectra.stream().mapToInt(Stretch::count).min().orElseThrow();
    List<List<Step>> filters = new ArrayList<>(List.of(List.of()));
    for (int derivative = 1; derivative <= 2; derivative++) {
      for (int window :
          shortest >= 40 ? List.of(11, 25) : shortest >= 8 ? List.of(5) : List.<Integer>of()) {
        filters.add(
            List.of(
                new Step(
                    StepType.SAVITZKY_GOLAY,
                    Map.of("window", (double) window, "derivative", (double) derivative))));
      }
    }
    Stream<List<Step>> scatter = Stream.of(List.of(), List.of(new Step(StepType.SNV, Map.of())));
    return scatter
        .flatMap(
            first ->
                filters.stream()
                    .map(second -> Stream.concat(first.stream(), second.stream()).toList()))
        .toList();
  }

  private Stream<KernelFamily> forSpectra() {
    return preprocessings().stream()
        .flatMap(
            steps -> {
              // Ranges are tried where the noise is lowest.
              boolean mild =
                  fixedSteps.isPresent()
                      || steps.stream()
                          .allMatch(
                              step ->
                                  step.options().getOrDefault("derivative", 0.0) < 2
                                      && step.options().getOrDefault("window", 0.0) < 25);
              // Between untreated spectra, distance is mostly baseline, and a kernel on it goes
              // wild for a row with an unusual one.
              boolean untreated = steps.isEmpty() && fixedSteps.isEmpty();
              List<KernelVariant> variants =
                  new ArrayList<>(
                      untreated ? variants(Kind.LINEAR) : variants(Kind.LINEAR, SPECTRAL_WIDTHS));
              if (mild && kinds.contains(Kind.LINEAR)) {
                IntStream.range(0, KernelVariant.PARTS)
                    .forEach(part -> variants.add(new KernelVariant.Linear(part, part + 1)));
                IntStream.range(1, KernelVariant.PARTS)
                    .forEach(part -> variants.add(new KernelVariant.Linear(part - 1, part + 1)));
              }
              // A derivative's window has smoothed the spectrum already.
              boolean smooths =
                  fixedSteps.isPresent()
                      || steps.stream().noneMatch(step -> step.type() == StepType.SAVITZKY_GOLAY);
              Stream<KernelFamily> smoothed =
                  (smooths ? Stream.of(1e2, 1e4) : Stream.<Double>empty())
                      .map(
                          lambda ->
                              new KernelFamily(
                                  new Representation(steps, spectra, ticks, Basis.linear(), lambda),
                                  variants(Kind.LINEAR),
                                  SPECTRAL_COMPONENTS));
              return Stream.concat(
                  Stream.of(
                      new KernelFamily(
                          new Representation(steps, spectra, ticks, Basis.linear(), 0),
                          variants,
                          SPECTRAL_COMPONENTS)),
                  smoothed);
            });
  }

  private Stream<KernelFamily> forTables(int predictors) {
    List<Step> steps = fixedSteps.orElse(List.of());
    KernelFamily scaled =
        new KernelFamily(
            new Representation(steps, spectra, ticks, Basis.linear(), 0),
            variants(Kind.LINEAR, 0.1, 0.5, 2, 8),
            TABLE_COMPONENTS);
    Stream<KernelFamily> curves =
        (triesCurves(predictors) ? Stream.of(1.0, 1e2, 1e4) : Stream.<Double>empty())
            .map(
                lambda ->
                    new KernelFamily(
                        new Representation(steps, spectra, ticks, Basis.splines(CURVE), lambda),
                        lambda > 1 ? variants(Kind.ADDITIVE, 0.1, 1) : variants(Kind.ADDITIVE),
                        TABLE_COMPONENTS));
    boolean triesRanks = kinds.contains(Kind.RANKS) && predictors > 0 && predictors <= MOST_CURVES;
    KernelFamily ranks =
        new KernelFamily(
            Representation.ofRanks(steps),
            (triesRanks ? DoubleStream.of(0.5, 2, 6) : DoubleStream.empty())
                .<KernelVariant>mapToObj(KernelVariant.Laplacian::new)
                .toList(),
            TABLE_COMPONENTS);
    return Stream.of(Stream.of(scaled), curves, Stream.of(ranks)).flatMap(some -> some);
  }

  private boolean triesCurves(int predictors) {
    return kinds.contains(Kind.ADDITIVE)
        && (kinds.size() == 1 || (predictors > 0 && predictors <= MOST_CURVES));
  }

  /** The linear kernel, which counts as the given kind, and Gaussian kernels of some widths. */
  private List<KernelVariant> variants(Kind own, double... widths) {
    Stream<KernelVariant> gaussians =
        Arrays.stream(kinds.contains(Kind.GAUSSIAN) ? widths : new double[0])
            .mapToObj(KernelVariant.Gaussian::new);
    return Stream.concat(
            kinds.contains(own) ? Stream.of(KernelVariant.Linear.WHOLE) : Stream.empty(), gaussians)
        .toList();
  }
}
