package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.auto.CandidateGrid;
import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.Extrapolation;
import io.ppls.avro.Knots;
import io.ppls.design.Basis;
import io.ppls.design.Spline;
import io.ppls.error.Numbers;
import io.ppls.kernel.KernelFunction;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The basis and kernel that a spec asks for, and that part of the spec with its defaults. */
public record BasisChoice(Basis basis, KernelFunction kernel, BasisSpec effective) {
  static final int DEFAULT_SIZE = 22;
  private static final int DEFAULT_DEGREE = 3;
  private static final int HIGHEST_DEGREE = 100;

  /** The number of inputs counts both predictors and categories. */
  static BasisChoice of(@Nullable BasisSpec given, int inputs, Limits limits) {
    BasisSpec spec = requireNonNullElse(given, new BasisSpec());
    BasisType type = requireNonNullElse(spec.getType(), BasisType.LINEAR);
    if (type != BasisType.SPLINE) {
      requireUnset(spec.getSize(), "basis.size", "the basis SPLINE");
      requireUnset(spec.getExtrapolation(), "basis.extrapolation", "the basis SPLINE");
      requireUnset(spec.getKnots(), "basis.knots", "the basis SPLINE");
    }
    if (type != BasisType.SPLINE && type != BasisType.POLYNOMIAL_KERNEL) {
      requireUnset(spec.getDegree(), "basis.degree", "the bases SPLINE and POLYNOMIAL_KERNEL");
    }
    if (type != BasisType.GAUSSIAN_KERNEL) {
      requireUnset(spec.getGamma(), "basis.gamma", "the basis GAUSSIAN_KERNEL");
    }
    BasisSpec effective = Records.copy(spec);
    effective.setType(type);
    return switch (type) {
      case LINEAR -> new BasisChoice(Basis.linear(), new KernelFunction.Plain(), effective);
      case SPLINE ->
          new BasisChoice(splines(effective, limits), new KernelFunction.Plain(), effective);
      case POLYNOMIAL_KERNEL ->
          new BasisChoice(
              Basis.linear(), new KernelFunction.Polynomial(degree(effective, 1)), effective);
      case GAUSSIAN_KERNEL ->
          new BasisChoice(Basis.linear(), gaussian(effective, inputs), effective);
    };
  }

  /** What follows a method's name, as in "PLS on splines". */
  public static String inWords(BasisSpec effective) {
    return switch (requireNonNull(effective.getType())) {
      case LINEAR -> "";
      case SPLINE ->
          effective.getKnots() == Knots.QUANTILES
              ? " on splines with knots at quantiles"
              : " on splines";
      case POLYNOMIAL_KERNEL -> " with a polynomial kernel of degree " + effective.getDegree();
      case GAUSSIAN_KERNEL ->
          " with a Gaussian kernel of gamma "
              + Numbers.brief(requireNonNullElse(effective.getGamma(), Double.NaN));
    };
  }

  /** The kinds of the automatic fit's candidates that a spec's basis allows. */
  static Set<CandidateGrid.Kind> kinds(@Nullable BasisSpec spec) {
    if (spec == null || spec.getType() == null) {
      return Set.of(CandidateGrid.Kind.values());
    }
    return switch (spec.getType()) {
      case LINEAR -> Set.of(CandidateGrid.Kind.LINEAR);
      case SPLINE -> Set.of(CandidateGrid.Kind.ADDITIVE);
      case POLYNOMIAL_KERNEL, GAUSSIAN_KERNEL -> Set.of(CandidateGrid.Kind.GAUSSIAN);
    };
  }

  /** Whether the basis has options that the automatic fit's own candidates cannot follow. */
  static boolean hasDetails(@Nullable BasisSpec spec) {
    if (spec == null) {
      return false;
    }
    BasisSpec typeOnly = new BasisSpec();
    typeOnly.setType(spec.getType());
    return spec.getType() == BasisType.POLYNOMIAL_KERNEL || !spec.equals(typeOnly);
  }

  /** This works on a spec that has not been checked yet. */
  static boolean drawsCurves(@Nullable BasisSpec spec) {
    return spec != null && spec.getType() == BasisType.SPLINE;
  }

  /** The design columns per predictor, for a spec that has not been checked yet. */
  static int size(BasisSpec spec) {
    return drawsCurves(spec) ? Math.max(1, requireNonNullElse(spec.getSize(), DEFAULT_SIZE)) : 1;
  }

  /** Like the two methods below, this writes the defaults into the spec. */
  private static Basis splines(BasisSpec spec, Limits limits) {
    int degree = degree(spec, 0);
    int size = requireNonNullElse(spec.getSize(), DEFAULT_SIZE);
    require(
        size > degree,
        "basis.size is %d, but splines of degree %d need at least %d. Raise the size, or lower the degree.",
        size,
        degree,
        degree + 1);
    withinLimit(size, limits.maxBasisSize(), "splines per predictor", "limits.basis-size");
    Extrapolation extrapolation = requireNonNullElse(spec.getExtrapolation(), Extrapolation.CLAMP);
    spec.setSize(size);
    spec.setExtrapolation(extrapolation);
    Spline.Spacing spacing =
        Spline.Spacing.valueOf(requireNonNullElse(spec.getKnots(), Knots.EVEN).name());
    return Basis.splines(
        new Spline.Shape(size, degree, Spline.Tails.valueOf(extrapolation.name()), spacing));
  }

  private static KernelFunction gaussian(BasisSpec spec, int inputs) {
    double gamma = requireNonNullElse(spec.getGamma(), 1.0 / inputs);
    require(
        gamma > 0 && Double.isFinite(gamma), "basis.gamma is %s. Use a positive number.", gamma);
    spec.setGamma(gamma);
    return new KernelFunction.Gaussian(gamma);
  }

  private static int degree(BasisSpec spec, int least) {
    int degree = atLeast(least, spec.getDegree(), DEFAULT_DEGREE, "basis.degree");
    require(
        degree <= HIGHEST_DEGREE, "basis.degree is %d. Use at most %d.", degree, HIGHEST_DEGREE);
    spec.setDegree(degree);
    return degree;
  }
}
