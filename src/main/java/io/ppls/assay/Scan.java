package io.ppls.assay;

import io.ppls.data.KennardStone;
import io.ppls.data.Series;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.Optional;

/**
 * Where a row lies in an applicability domain. Squared distances are in units of novelty.
 *
 * @param gain the slope of its spectrum on the usual one; 1 without a spectrum
 * @param noise the part of its novelty that differs from one wavelength to the next
 */
record Scan(ApplicabilityDomain.Coordinates at, double novelty, double gain, double noise) {

  /** Noise may be this many times its expected size. In a single score it varies more. */
  private static final double RESIDUAL_MARGIN = 2;

  private static final double SCORE_MARGIN = 16;

  /** Empty for a flat spectrum, or a row that the domain's preprocessing cannot take. */
  static Optional<Scan> of(
      double[] inputs,
      ApplicabilityDomain domain,
      List<Series> axes,
      double[] usual,
      Compute compute) {
    if (Series.isFlat(axes, j -> inputs[j])) {
      return Optional.empty();
    }
    ApplicabilityDomain.Coordinates at = domain.coordinates(inputs, compute);
    double novelty =
        Vectors.dot(at.scores(), at.scores()) + Vectors.dot(at.residual(), at.residual());
    // The residual of a spline model belongs to its B-splines, not to wavelengths.
    boolean alongAxes = at.residual().length > 0 && domain.features().splines().isEmpty();
    return Optional.of(
            new Scan(
                at,
                novelty,
                gain(inputs, axes, usual),
                alongAxes ? Vectors.sum(noise(at.residual(), axes)) : 0))
        .filter(scan -> Double.isFinite(novelty));
  }

  /** Stops adding once the sum has reached {@code enough}. */
  double squaredDistance(Scan other, double enough) {
    double within = KennardStone.squaredDistance(at.scores(), other.at.scores(), enough);
    return within
        + KennardStone.squaredDistance(at.residual(), other.at.residual(), enough - within);
  }

  /**
   * The squared distance without what noise can explain, as even two scans of one sample differ by
   * that. It stops adding once the sum has reached {@code enough}.
   */
  double beyondNoise(Scan other, ApplicabilityDomain domain, List<Series> axes, double enough) {
    double[] difference = at.residual().clone();
    Vectors.subtract(other.at.residual(), difference);
    double[] both = noise + other.noise > 0 ? noise(difference, axes) : new double[0];
    double beyondNoise =
        Math.max(0, Vectors.dot(difference, difference) - RESIDUAL_MARGIN * Vectors.sum(both));
    if (beyondNoise >= enough) {
      return beyondNoise;
    }
    double[] inScores = domain.noiseInScores(both);
    for (int a = 0; a < inScores.length; a++) {
      double step = at.scores()[a] - other.at.scores()[a];
      beyondNoise += Math.max(0, step * step - SCORE_MARGIN * inScores[a]);
    }
    return beyondNoise;
  }

  private static double gain(double[] inputs, List<Series> axes, double[] usual) {
    double products = 0;
    double squares = 0;
    for (Series axis : axes) {
      double[] shape = Vectors.pick(usual, axis.columns());
      Vectors.shift(-Vectors.mean(shape), shape);
      products += Vectors.dot(shape, Vectors.pick(inputs, axis.columns()));
      squares += Vectors.dot(shape, shape);
    }
    return squares > 0 ? products / squares : 1;
  }

  /**
   * [column]: half the squared step to it. That is the variance of white noise; a band adds little.
   */
  private static double[] noise(double[] residual, List<Series> axes) {
    double[] variances = new double[residual.length];
    for (Series axis : axes) {
      for (int i = 1; i < axis.size(); i++) {
        double step = residual[axis.columns()[i]] - residual[axis.columns()[i - 1]];
        variances[axis.columns()[i]] = step * step / 2;
      }
    }
    return variances;
  }
}
