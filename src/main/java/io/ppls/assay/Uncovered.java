package io.ppls.assay;

import io.ppls.data.Series;
import io.ppls.diagnostics.ApplicabilityDomain;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.pool.Compute;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowTally;
import io.ppls.result.ExampleRows;
import io.ppls.result.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * Picks the rows that a model does not yet cover. Each pick has the greatest product of its novelty
 * and its squared distance from whichever is nearest, the model's centre or an earlier pick. Rows
 * that repeat a pick come last.
 */
public final class Uncovered {
  /**
   * What a level that no training row had adds to a novelty, and to a distance from other levels.
   */
  private static final double UNSEEN_LEVEL = 3;

  /** A row repeats a pick if their squared distance beyond noise is less than this. */
  private static final double SAME = 0.05;

  /** Labels that have more rows than this on average name classes or batches, not samples. */
  private static final int MOST_SCANS = 5;

  private final Predictor predictor;
  private final List<Series> axes;
  private final ApplicabilityDomain domain;
  private final double[] usual;

  private final List<Row> rows = new ArrayList<>();
  private final SortedMap<Integer, Scan> scans = new TreeMap<>();
  private final Compute compute = Compute.onCallingThread();

  /** The unseen levels are by category. */
  private record Row(int number, String label, Map<Integer, String> unseen) {}

  /** A usable row, and how it stands to the picks so far. */
  private final class Candidate {
    final int position;
    final Row row;
    final Scan scan;
    double nearest = Double.POSITIVE_INFINITY;

    /** The least squared distance beyond noise from the picks that were tried, at most SAME. */
    double apart = SAME;

    int tried;

    Candidate(int position, Row row, Scan scan) {
      this.position = position;
      this.row = row;
      this.scan = scan;
    }

    double priority() {
      double novelty = scan.novelty() + UNSEEN_LEVEL * row.unseen.size();
      return novelty * Math.min(novelty, nearest);
    }

    void compareWith(Candidate pick) {
      boolean sameLevels = row.unseen.equals(pick.row.unseen);
      nearest =
          Math.min(
              nearest, scan.squaredDistance(pick.scan, nearest) + (sameLevels ? 0 : UNSEEN_LEVEL));
    }

    boolean repeatsAny(List<Candidate> picks, boolean labelsNameSamples) {
      for (Candidate pick : picks.subList(tried, picks.size())) {
        if (labelsNameSamples && !row.label.isEmpty() && row.label.equals(pick.row.label)) {
          apart = 0;
        } else if (row.unseen.equals(pick.row.unseen)) {
          apart = Math.min(apart, scan.beyondNoise(pick.scan, domain, axes, apart));
        }
      }
      tried = picks.size();
      return apart < SAME;
    }
  }

  /** Throws a JobException if the model cannot tell novel rows from others. */
  public Uncovered(Result result) {
    this.predictor = new Predictor(result.calibration());
    this.axes = result.calibration().variables().axes();
    this.domain =
        result
            .calibration()
            .domains()
            .forNovelty()
            .orElseThrow(
                () ->
                    new JobException(
                        ErrorCode.INVALID_MODEL,
                        "This model holds no measure of how unlike its training rows a row is. Fit it again, with a numeric predictor that varies, or select without a model."));

    this.usual = axes.isEmpty() ? new double[0] : ExampleRows.of(result, 50).mean();
  }

  /** Takes the name of the row's level in each category. The label may be empty. */
  public void add(double[] predictors, IntFunction<String> levels, int number, String label) {
    int categories = predictor.calibration().variables().categories().size();
    double[] inputs = Arrays.copyOf(predictors, predictors.length + categories);
    Map<Integer, String> unseen = new TreeMap<>();
    for (int c = 0; c < categories; c++) {
      inputs[predictors.length + c] = predictor.level(c, levels.apply(c));
      if (inputs[predictors.length + c] == Predictor.UNSEEN) {
        unseen.put(c, levels.apply(c));
      }
    }
    predictor
        .filled(inputs)
        .flatMap(whole -> Scan.of(whole, domain, axes, usual, compute))
        .ifPresent(scan -> scans.put(rows.size(), scan));
    rows.add(new Row(number, label, unseen));
  }

  /** Picks among the rows that were added. */
  public Shortlist pick(int count) {
    Shortlist.requireCount(count);
    BitSet suspect = axes.isEmpty() ? new BitSet() : Screening.failed(scans, rows.size());
    RowTally failed = new RowTally();
    List<Candidate> left = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      Scan scan = scans.get(i);
      if (scan == null || suspect.get(i)) {
        failed.add(rows.get(i).number, rows.get(i).label);
      } else {
        left.add(new Candidate(i, rows.get(i), scan));
      }
    }
    List<String> warnings =
        new ArrayList<>(Shortlist.shortfalls(failed, !axes.isEmpty(), left.size(), count));
    boolean labelsNameSamples =
        MOST_SCANS * rows.stream().map(Row::label).distinct().count() >= rows.size();
    List<Candidate> picks = new ArrayList<>();
    RowTally repeated = new RowTally();
    while (picks.size() < count && !left.isEmpty()) {
      Candidate best = best(left, picks, labelsNameSamples);
      left.remove(best);
      left.forEach(other -> other.compareWith(best));
      picks.add(best);
      if (best.apart < SAME) {
        repeated.add(best.row.number, best.row.label);
      }
    }
    if (!repeated.isEmpty()) {
      warnings.add(
          "The last picks are close to earlier ones, as no other row is left:  " + repeated + ".");
    }
    return new Shortlist(picks.stream().map(this::described).toList(), warnings);
  }

  /**
   * Looking for a repeat takes longer than a distance, so only a row that is next in line is tried.
   */
  private static Candidate best(
      List<Candidate> left, List<Candidate> picks, boolean labelsNameSamples) {
    left.sort(Comparator.comparingDouble(Candidate::priority).reversed());
    for (Candidate candidate : left) {
      if (!candidate.repeatsAny(picks, labelsNameSamples)) {
        return candidate;
      }
    }
    return Collections.max(left, Comparator.comparingDouble(candidate -> candidate.apart));
  }

  private Shortlist.Pick described(Candidate pick) {
    return new Shortlist.Pick(
        pick.position,
        pick.row.number,
        pick.row.label,
        Double.isNaN(domain.limit()) ? Double.NaN : pick.scan.novelty(),
        Math.sqrt(pick.nearest));
  }
}
