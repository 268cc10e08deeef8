package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The sampled training rows whose spectra the others contradict. Such a row bends the components
 * and the scales of any model that learns from it, so it is judged among the principal components
 * of the other rows. Those then also judge new rows.
 *
 * @param slots their positions in the sample, in ascending order
 * @param novelty the domain of the other rows, and the novelty of every sampled row in it
 */
public record FailedScans(int[] slots, Novelty novelty) {
  /** A scan has failed if its novelty is above this. Ordinary rows stay far below. */
  public static final double NOVELTY = 10;

  /** A row gets a closer look if its novelty in the fitted model is above this. */
  private static final double DOUBTFUL = 3;

  /** Failed scans can hide each other, and the worst ones hide the rest. */
  private static final int MOST_ROUNDS = 3;

  /** So many rows show the ten main components well enough to tell a failed scan among all rows. */
  private static final int TEACHING_ROWS = 300;

  private static final int PROBED_COLUMNS = 24;

  /**
   * Empty if there are none. Unless a row is doubtful, it reads only a few columns of the sample.
   *
   * @param novelty [sampled row], as the model's diagnosis has it
   */
  static Optional<FailedScans> among(
      Dataset all,
      Folds folds,
      RowSample sample,
      LearnedPreprocessing preprocessing,
      double[] novelty,
      Compute compute) {
    if (novelty.length < Contradictions.ROWS_PER_SUSPECT) {
      return Optional.empty();
    }
    Dataset sampled = sample.of(all);
    double[] distances = distancesFromMedian(sampled);
    int[] doubtful =
        above(Vectors.of(novelty.length, i -> Math.max(novelty[i], distances[i])), DOUBTFUL);

    for (int round = 0; doubtful.length > 0; round++) {
      int[] left = doubtful;
      Optional<Novelty> found =
          without(left, sampled, folds.among(sample.rows()), preprocessing, compute);
      doubtful = found.map(trial -> amongNovelties(trial.heldOut())).orElse(new int[0]);
      if (Arrays.equals(doubtful, left) || (round == MOST_ROUNDS && doubtful.length > 0)) {
        return Optional.of(new FailedScans(doubtful, found.orElseThrow()));
      }
    }
    return Optional.empty();
  }

  /** The positions of the novelties that mean a failed scan, in ascending order. */
  public static int[] amongNovelties(double[] novelty) {
    return above(novelty, NOVELTY);
  }

  /** Looks at every row, not only at a sample, and gives the failed ones in ascending order. */
  public static int[] inAllRows(
      Dataset data, Folds folds, LearnedPreprocessing preprocessing, Compute compute) {
    RowSample sample =
        RowSample.draw(data, folds, Math.min(TEACHING_ROWS, RowSample.reportedSize(data, 0)));
    return ofOrdinaryRows(data, folds, sample, preprocessing, compute)
        .map(found -> amongNovelties(found.ofAllRows(data, sample::slotOf, preprocessing, compute)))
        .orElse(new int[0]);
  }

  /** Learns novelty from the sampled rows that have not failed. Empty if no predictor varies. */
  public static Optional<Novelty> ofOrdinaryRows(
      Dataset data,
      Folds folds,
      RowSample sample,
      LearnedPreprocessing preprocessing,
      Compute compute) {
    return Novelty.ofPredictors(data, folds, sample, preprocessing, compute)
        .map(
            first ->
                among(data, folds, sample, preprocessing, first.heldOut(), compute)
                    .map(FailedScans::novelty)
                    .orElse(first));
  }

  /** An upper estimate of the heap for either way to look. */
  public static double bytes(Dataset data, Folds folds, int threads) {
    return Novelty.bytes(data, folds, RowSample.reportedSize(data, 0), threads);
  }

  int worst() {
    return Quantiles.ascending(novelty.heldOut())[novelty.heldOut().length - 1];
  }

  boolean has(int slot) {
    return Arrays.binarySearch(slots, slot) >= 0;
  }

  private static Optional<Novelty> without(
      int[] slots,
      Dataset sampled,
      Folds folds,
      LearnedPreprocessing preprocessing,
      Compute compute) {
    int[] others =
        IntStream.range(0, sampled.rowCount())
            .filter(i -> Arrays.binarySearch(slots, i) < 0)
            .toArray();
    Dataset data = sampled.subset(others);
    return Novelty.ofPredictors(
            data, folds.among(others), RowSample.all(data), preprocessing, compute)
        .map(
            found ->
                new Novelty(
                    found.domain(),
                    found.ofAllRows(
                        sampled, row -> Arrays.binarySearch(others, row), preprocessing, compute)));
  }

  /**
   * Scans that failed in the same way predict each other, but all lie far from the median spectrum.
   * Gives each row's squared distance from it, relative to that of the lower nine tenths.
   */
  private static double[] distancesFromMedian(Dataset data) {
    int rows = data.rowCount();
    double[] distances = new double[rows];
    for (int column : Ranges.evenlySpaced(data.predictors().count(), PROBED_COLUMNS)) {
      double[] values = Vectors.of(rows, row -> data.predictors().get(row, column));
      double[] known =
          Vectors.isFinite(values)
              ? values.clone()
              : Arrays.stream(values).filter(Double::isFinite).toArray();
      double median = known.length == 0 ? 0 : Vectors.median(known);
      double[] gaps =
          Vectors.of(
              rows, row -> Double.isFinite(values[row]) ? Math.abs(values[row] - median) : 0);
      double usual = Vectors.median(gaps.clone());
      if (usual > 0) {
        Vectors.addSquares(1, Vectors.times(1 / usual, gaps), distances);
      }
    }
    double usual = Quantiles.belowTopTenth(distances, Weights.equal(rows));
    return Vectors.times(usual > 0 ? 1 / usual : 0, distances);
  }

  /** The rows above a limit, in ascending order: at most the worst tenth. */
  private static int[] above(double[] values, double limit) {
    if (Arrays.stream(values).noneMatch(value -> value > limit)) {
      return new int[0];
    }
    return Arrays.stream(Quantiles.ascending(values))
        .skip(values.length - values.length / Contradictions.ROWS_PER_SUSPECT)
        .filter(i -> values[i] > limit)
        .sorted()
        .toArray();
  }
}
