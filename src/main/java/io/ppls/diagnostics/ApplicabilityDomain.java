package io.ppls.diagnostics;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Pipeline;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;

/**
 * Where a model's training rows lie. A row's <i>novelty</i> is the combined index of Yue and Qin
 * (2001), T2 and Q each over its limit, divided by a limit of its own. So one ordinary row in
 * twenty has more than 1.
 *
 * @param features from a row's inputs, with gaps filled, to the columns of the space
 * @param t2Limit infinite if there is none, like that of Q
 * @param limit NaN if there is none, as in format 1; novelty is then unknown
 */
public record ApplicabilityDomain(
    Pipeline features, ScoreSpace space, double t2Limit, double qLimit, double limit) {
  static final double CONFIDENCE = 0.95;

  /** Q below this share of a row's usual squared length is rounding error. */
  private static final double NEGLIGIBLE_Q = 1e-12;

  /** No value counts as more than this many times the largest of the lower nine tenths. */
  private static final double LARGEST = 3;

  /** The places are those of held-out rows: training rows lie closer than any new one. */
  static ApplicabilityDomain of(
      Pipeline features, Components components, List<ScoreSpace.Place> places, Weights weights) {
    return of(
        features, components.space(), places, weights, NEGLIGIBLE_Q * components.meanSquares());
  }

  /** The same space, with the limits that other places give. */
  ApplicabilityDomain withLimitsOf(List<ScoreSpace.Place> places, Weights weights) {
    return of(features, space, places, weights, NEGLIGIBLE_Q * qLimit);
  }

  private static ApplicabilityDomain of(
      Pipeline features,
      ScoreSpace space,
      List<ScoreSpace.Place> places,
      Weights weights,
      double leastQ) {
    double qLimit =
        Math.max(
            limit(places.stream().mapToDouble(ScoreSpace.Place::q).toArray(), weights), leastQ);
    double t2Limit = limit(places.stream().mapToDouble(ScoreSpace.Place::t2).toArray(), weights);
    ApplicabilityDomain unscaled =
        new ApplicabilityDomain(
            features, space, t2Limit > 0 ? t2Limit : Double.POSITIVE_INFINITY, qLimit, 1);
    double limit = limit(places.stream().mapToDouble(unscaled::novelty).toArray(), weights);
    return new ApplicabilityDomain(
        features, unscaled.space, unscaled.t2Limit, qLimit, limit > 0 ? limit : 1);
  }

  /** Takes a row's inputs without gaps, and leaves them as they are. */
  public ScoreSpace.Place locate(double[] inputs, Compute compute) {
    return space.locate(designRows(new double[][] {inputs}, compute), compute).get(0);
  }

  private double[][] designRows(double[][] inputs, Compute compute) {
    double[][] rows = features.apply(Matrices.copy(inputs), compute);
    // Principal components leave out the categories, which are the last inputs.
    return Matrices.of(rows.length, i -> Arrays.copyOf(rows[i], space.center().length));
  }

  /**
   * Centres the same components on other rows, such as a new instrument's scans. The limits widen
   * as far as those rows need, each measured from the centre of the other groups.
   *
   * @param inputs without gaps
   * @param groups two or more, with rows of equal weight
   */
  public Novelty centredOn(double[][] inputs, Replicates groups, Compute compute) {
    double[][] rows = designRows(inputs, compute);
    int count = rows.length;
    double[] center = Vectors.combine(Vectors.filled(count, 1.0 / count), rows);
    double[] shares = groups.partsOfMean(Vectors.filled(count, 1));
    double[][] pulls = Matrices.zeros(groups.count(), center.length);
    for (int i = 0; i < count; i++) {
      int group = groups.groupOf(i);
      double pull = 1 / (count * (1 - shares[group]));
      Vectors.addScaled(pull, rows[i], pulls[group]);
      Vectors.addScaled(-pull, center, pulls[group]);
    }
    // A group draws the centre towards itself, so without it the centre is that much farther away.
    IntStream.range(0, count).forEach(i -> Vectors.add(pulls[groups.groupOf(i)], rows[i]));
    ScoreSpace moved =
        new ScoreSpace(
            center, space.scales(), space.rotation(), space.loadings(), space.variances());
    List<ScoreSpace.Place> places = moved.locate(rows, compute);
    ToDoubleFunction<ToDoubleFunction<ScoreSpace.Place>> limitOf =
        measure -> limit(places.stream().mapToDouble(measure).toArray(), groups.weights());
    ApplicabilityDomain unscaled =
        new ApplicabilityDomain(
            features,
            moved,
            Math.max(t2Limit, limitOf.applyAsDouble(ScoreSpace.Place::t2)),
            Math.max(qLimit, limitOf.applyAsDouble(ScoreSpace.Place::q)),
            1);
    ApplicabilityDomain domain =
        new ApplicabilityDomain(
            features,
            moved,
            unscaled.t2Limit,
            unscaled.qLimit,
            Math.max(limit, limitOf.applyAsDouble(unscaled::novelty)));
    return new Novelty(domain, places.stream().mapToDouble(domain::novelty).toArray());
  }

  /**
   * A row's scores and what they leave of it, each in units of its limit. The squares of both add
   * up to the novelty, or to the unscaled index if there is no limit for that.
   */
  public record Coordinates(double[] scores, double[] residual) {}

  /** Takes a row's inputs without gaps, and leaves them as they are. */
  public Coordinates coordinates(double[] inputs, Compute compute) {
    double[] residual = designRows(new double[][] {inputs}, compute)[0];
    double[] scores = space.locate(new double[][] {residual}, compute).get(0).scores();
    double unit = Double.isNaN(limit) ? 1 : limit;
    return new Coordinates(
        Vectors.of(
            scores.length, a -> scores[a] / Math.sqrt(space.variances()[a] * t2Limit * unit)),
        space.loadings().length > 0 && qLimit > 0
            ? Vectors.times(1 / Math.sqrt(qLimit * unit), residual)
            : new double[0]);
  }

  /** Takes the variances of noise in the columns of a residual, and gives those in the scores. */
  public double[] noiseInScores(double[] variances) {
    return Vectors.of(
        space.rotation().length,
        a -> {
          double sum = 0;
          for (int j = 0; j < variances.length; j++) {
            double weight = space.rotation()[a][j] * space.scales()[j];
            sum += variances[j] * qLimit * weight * weight;
          }
          return sum / (t2Limit * space.variances()[a]);
        });
  }

  public double novelty(ScoreSpace.Place place) {
    return (place.t2() / t2Limit + place.q() / qLimit) / limit;
  }

  /**
   * Box's approximation: the scaled chi-square with the values' mean and variance. Gross values are
   * capped first, or one of them would set the limit.
   */
  private static double limit(double[] all, Weights weights) {
    double cap = LARGEST * Quantiles.belowTopTenth(all, weights);
    double[] values = cap > 0 ? Vectors.of(all.length, i -> Math.min(all[i], cap)) : all;
    double mean = weights.mean(values);
    double freedom = 2 / weights.variance(Vectors.times(1 / mean, values));
    return freedom > 0 && freedom < 1e8
        ? mean
            / freedom
            * ChiSquaredDistribution.of(freedom).inverseCumulativeProbability(CONFIDENCE)
        : mean * 1.001;
  }
}
