package io.ppls.records;

import static io.ppls.spec.Doubles.list;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.Intervals;
import io.ppls.avro.LevelScores;
import io.ppls.avro.Model;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.HeldOutErrors;
import io.ppls.diagnostics.LevelSpread;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A model's prediction intervals, to the field {@code intervals} and back. */
final class IntervalRecords {
  private IntervalRecords() {}

  static Intervals write(Conformal conformal) {
    List<Conformal.Scores> all = conformal.responses();
    boolean countsAll = all.stream().allMatch(own -> own.independentRows() == conformal.rows());
    return new Intervals(
        all.stream().map(own -> list(own.plain())).toList(),
        conformal.followsLevel() ? all.stream().map(IntervalRecords::byLevel).toList() : null,
        countsAll ? null : all.stream().map(Conformal.Scores::independentRows).toList());
  }

  static Optional<Conformal> read(Model record, @Nullable Diagnostics rows) {
    return record.getIntervals() == null
        ? ofFormat1(record, rows)
        : Optional.of(read(record.getIntervals(), record.getResponses().size()));
  }

  private static LevelScores byLevel(Conformal.Scores own) {
    return new LevelScores(
        list(own.spread().predictions()),
        list(own.spread().spreads()),
        own.spread().isFlat() ? List.of() : list(own.byLevel()));
  }

  private static Conformal read(Intervals record, int responses) {
    List<List<Double>> scores = record.getScores();
    Checked.require(!scores.isEmpty() && !scores.get(0).isEmpty(), "intervals");
    double[][] plain = Checked.matrix(scores, responses, scores.get(0).size(), "intervals");
    double[] independent =
        record.getIndependentRows() == null
            ? Vectors.filled(responses, plain[0].length)
            : Checked.vector(record.getIndependentRows(), responses, "intervals");
    List<LevelScores> byLevel = record.getByLevel();
    Checked.require(byLevel == null || byLevel.size() == responses, "intervals");
    return new Conformal(
        IntStream.range(0, responses)
            .mapToObj(
                r ->
                    byLevel == null || byLevel.get(r).getPredictions().isEmpty()
                        ? new Conformal.Scores(plain[r], independent[r])
                        : new Conformal.Scores(
                            plain[r],
                            spread(byLevel.get(r)),
                            Checked.vector(
                                byLevel.get(r).getScores(), plain[r].length, "intervals"),
                            independent[r]))
            .toList(),
        Conformal.Widening.NOVELTY);
  }

  private static LevelSpread spread(LevelScores record) {
    double[] knots = Doubles.array(record.getPredictions());
    double[] spreads = Checked.vector(record.getSpreads(), knots.length, "intervals");
    Checked.require(
        IntStream.range(0, knots.length)
            .allMatch(k -> spreads[k] > 0 && (k == 0 || knots[k] >= knots[k - 1])),
        "intervals");
    return new LevelSpread(knots, spreads);
  }

  /**
   * Format 1 stores no intervals, but its held-out errors give them. They widen with T2 alone,
   * because its Q values are those of training rows, which say little about new ones.
   */
  private static Optional<Conformal> ofFormat1(Model record, @Nullable Diagnostics rows) {
    if (rows == null
        || rows.getHeldOut().isEmpty()
        || rows.getRows().isEmpty()
        || record.getCorrection() != null) {
      return Optional.empty();
    }
    int count = rows.getRows().size();
    int responses = record.getResponses().size();
    double[][] heldOut = Checked.matrix(rows.getHeldOut(), responses, count, "diagnostics");
    double[][] errors =
        Matrices.minus(
            heldOut, Checked.matrix(rows.getObserved(), responses, count, "diagnostics"));
    Double limit = record.getProjection() == null ? null : record.getProjection().getT2Limit();
    boolean hasT2 = limit != null && record.getKernel() == null && rows.getT2().size() == count;
    double[] relativeT2 =
        hasT2
            ? Vectors.times(1 / requireNonNull(limit), Doubles.array(rows.getT2()))
            : new double[count];
    return Optional.of(
        new Conformal(
            IntStream.range(0, responses)
                .mapToObj(
                    r ->
                        new HeldOutErrors(errors[r], heldOut[r], relativeT2, Weights.equal(count))
                            .scores(LevelSpread.FLAT))
                .toList(),
            hasT2 ? Conformal.Widening.T2 : Conformal.Widening.NONE));
  }
}
