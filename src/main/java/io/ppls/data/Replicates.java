package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * How much independent evidence some rows are. The rows of a group may err together, so a group
 * counts once. A weight changes a row's share in a mean, but makes no copies of the row.
 */
public final class Replicates {
  private final Weights weights;

  /** [row], numbered from 0 without gaps. */
  private final int[] groups;

  /** [group]: its share of the weight. */
  private final double[] shares;

  /** Takes any number for each row's group, or none if each row stands alone. */
  public Replicates(int rows, int[] groupOfRow, Weights weights) {
    int[] distinct = Arrays.stream(groupOfRow).sorted().distinct().toArray();
    this.weights = weights;
    this.groups =
        groupOfRow.length == 0
            ? IntStream.range(0, rows).toArray()
            : Arrays.stream(groupOfRow)
                .map(group -> Arrays.binarySearch(distinct, group))
                .toArray();
    this.shares = new double[groupOfRow.length == 0 ? rows : distinct.length];
    double total = weights.total();
    for (int row = 0; row < rows; row++) {
      shares[groups[row]] += weights.of(row) / total;
    }
  }

  public static Replicates of(Dataset data) {
    return new Replicates(data.rowCount(), data.groups(), data.weights());
  }

  public Weights weights() {
    return weights;
  }

  /** The number of groups. */
  public int count() {
    return shares.length;
  }

  /** From 0, and below the count. */
  public int groupOf(int row) {
    return groups[row];
  }

  /** Kish's effective sample size: so many groups of equal weight would give as sure a mean. */
  public double effectiveSize() {
    boolean areEqual = Arrays.stream(shares).allMatch(share -> share == shares[0]);
    return areEqual ? count() : 1 / Vectors.dot(shares, shares);
  }

  /** Takes one value per row, and gives each group's part of their weighted mean. */
  public double[] partsOfMean(double[] values) {
    double[] parts = new double[count()];
    double total = weights.total();
    for (int row = 0; row < groups.length; row++) {
      parts[groups[row]] += weights.of(row) / total * values[row];
    }
    return parts;
  }

  /**
   * The standard error of the weighted mean of one value per row: the cluster-robust one of Bell
   * and McCaffrey (2002). It is the usual one for single rows of equal weight, and NaN if one group
   * has all the weight.
   */
  public double standardError(double[] values) {
    if (effectiveSize() < 1 + 1e-9) {
      return Double.NaN;
    }
    double mean = weights.mean(values);
    double[] parts = partsOfMean(Vectors.of(values.length, row -> values[row] - mean));
    return Math.sqrt(Vectors.sum(Vectors.of(count(), g -> parts[g] * parts[g] / (1 - shares[g]))));
  }

  /** The two-sided p value of a t test that the weighted mean is 0; NaN if there is no test. */
  public double pOfZeroMean(double[] values) {
    double t = Math.abs(weights.mean(values)) / standardError(values);
    return Double.isNaN(t) ? t : 2 * TDistribution.of(effectiveSize() - 1).survivalProbability(t);
  }
}
