package io.ppls.spec;

import static io.ppls.spec.SpecCheck.atLeast;
import static io.ppls.spec.SpecCheck.require;
import static io.ppls.spec.SpecCheck.requireUnset;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.Extrapolation;
import io.ppls.engine.FitSettings.Expansion;
import io.ppls.features.KernelFunction;
import io.ppls.features.Spline;
import org.jspecify.annotations.Nullable;

/**
 * The basis that a spec asks for, and that part of the spec with its defaults.
 *
 * @param blockSize columns per predictor that a penalty acts on
 */
record BasisChoice(Expansion expansion, int blockSize, BasisSpec effective) {
  private static final int DEFAULT_SIZE = 22;
  private static final int DEFAULT_DEGREE = 3;
  private static final int HIGHEST_DEGREE = 100;

  static BasisChoice of(@Nullable BasisSpec given, int predictors, Limits limits) {
    BasisSpec spec = requireNonNullElse(given, new BasisSpec());
    BasisType type = requireNonNullElse(spec.getType(), BasisType.LINEAR);
    if (type != BasisType.SPLINE) {
      requireUnset(spec.getSize(), "basis.size", "the basis SPLINE");
      requireUnset(spec.getExtrapolation(), "basis.extrapolation", "the basis SPLINE");
    }
    if (type != BasisType.SPLINE && type != BasisType.POLYNOMIAL_KERNEL) {
      requireUnset(spec.getDegree(), "basis.degree", "the bases SPLINE and POLYNOMIAL_KERNEL");
    }
    if (type != BasisType.GAUSSIAN_KERNEL) {
      requireUnset(spec.getGamma(), "basis.gamma", "the basis GAUSSIAN_KERNEL");
    }
    return switch (type) {
      case LINEAR ->
          new BasisChoice(new Expansion.Linear(), 1, new BasisSpec(type, null, null, null, null));
      case SPLINE -> splines(spec, predictors, limits);
      case POLYNOMIAL_KERNEL -> {
        int degree = degree(spec, 1);
        yield new BasisChoice(
            new Expansion.Kernel(new KernelFunction.Polynomial(degree)),
            1,
            new BasisSpec(type, null, degree, null, null));
      }
      case GAUSSIAN_KERNEL -> {
        double gamma = requireNonNullElse(spec.getGamma(), 1.0 / predictors);
        require(
            gamma > 0 && Double.isFinite(gamma),
            "basis.gamma is %s. Use a positive number.",
            gamma);
        yield new BasisChoice(
            new Expansion.Kernel(new KernelFunction.Gaussian(gamma)),
            1,
            new BasisSpec(type, null, null, null, gamma));
      }
    };
  }

  boolean isSpline() {
    return expansion instanceof Expansion.Splines;
  }

  boolean isKernel() {
    return expansion instanceof Expansion.Kernel;
  }

  private static BasisChoice splines(BasisSpec spec, int predictors, Limits limits) {
    int degree = degree(spec, 0);
    int size = requireNonNullElse(spec.getSize(), DEFAULT_SIZE);
    require(
        size > degree,
        "basis.size is %d, but splines of degree %d need at least %d. Raise the size, or lower the degree.",
        size,
        degree,
        degree + 1);
    withinLimit(size, limits.maxBasisSize(), "splines per predictor", "limits.basis-size");
    withinLimit(
        (double) size * predictors, limits.maxColumns(), "design columns", "limits.columns");
    Extrapolation extrapolation = requireNonNullElse(spec.getExtrapolation(), Extrapolation.CLAMP);
    Spline.Shape shape = new Spline.Shape(size, degree, Spline.Tails.valueOf(extrapolation.name()));
    return new BasisChoice(
        new Expansion.Splines(shape),
        size,
        new BasisSpec(BasisType.SPLINE, size, degree, extrapolation, null));
  }

  private static int degree(BasisSpec spec, int least) {
    int degree = atLeast(least, spec.getDegree(), DEFAULT_DEGREE, "basis.degree");
    require(
        degree <= HIGHEST_DEGREE, "basis.degree is %d. Use at most %d.", degree, HIGHEST_DEGREE);
    return degree;
  }
}
