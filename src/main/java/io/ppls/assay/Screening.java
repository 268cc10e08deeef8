package io.ppls.assay;

import io.ppls.data.RowSample;
import io.ppls.diagnostics.FailedScans;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;

/**
 * Tells failed scans from samples of a new kind. Both have a great novelty, but a new kind gives a
 * smooth spectrum of the usual strength, and seldom comes alone.
 */
final class Screening {
  /** A scan below this novelty is neither suspect nor near one that is. */
  static final double RELEVANT = FailedScans.NOVELTY / 4;

  /** A dark scan, a blank or another unit changes the gain by more than this factor. */
  private static final double MOST_GAIN = 3;

  private static final double LEAST_COSINE = 0.75;
  private static final int MOST_COMPARED = 200;

  private Screening() {}

  /**
   * Returns the rows that look failed.
   *
   * @param scans by row; those below {@link #RELEVANT} may be left out
   * @param rowCount of all rows
   */
  static BitSet failed(SortedMap<Integer, Scan> scans, int rowCount) {
    List<Scan> novel = scans.values().stream().filter(scan -> scan.novelty() > RELEVANT).toList();
    int[] compared = RowSample.among(novel.size(), MOST_COMPARED);
    BitSet failed = new BitSet();
    BitSet odd = new BitSet();
    scans.forEach(
        (row, scan) -> {
          if (scan.novelty() > FailedScans.NOVELTY) {
            failed.set(row, scan.gain() > MOST_GAIN || scan.gain() < 1 / MOST_GAIN);
            odd.set(row, scan.noise() > scan.novelty() / 2 || isAlone(scan, novel, compared));
          }
        });
    // If most scans are like that, it is the instrument that has changed.
    if (2 * odd.cardinality() <= rowCount) {
      failed.or(odd);
    }
    return failed;
  }

  private static boolean isAlone(Scan scan, List<Scan> novel, int[] compared) {
    return Arrays.stream(compared).noneMatch(i -> areOfOneKind(scan, novel.get(i)));
  }

  /**
   * More or less of one new constituent lies in one direction, so this goes by the law of cosines.
   * The scan itself may be among those compared, and a copy of it is no company either.
   */
  private static boolean areOfOneKind(Scan scan, Scan other) {
    double near =
        scan.novelty()
            + other.novelty()
            - 2 * LEAST_COSINE * Math.sqrt(scan.novelty() * other.novelty());
    double distance = scan.squaredDistance(other, near);
    return distance > 0
        && distance < near
        && other.novelty() > scan.novelty() / FailedScans.NOVELTY;
  }
}
