package io.ppls.records;

import static io.ppls.spec.Doubles.array;

import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.TestPoints;
import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import io.ppls.result.Origin;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Confidence;
import io.ppls.selection.RmseInterval;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the confidence intervals of a result's errors. Formats 1 and 2 store none, but their rows
 * give them, unless that takes groups or weights that were not stored.
 */
record ConfidenceReader(Origin origin, List<String> responses) {
  Optional<Confidence> ofValidation(Selected selected, Optional<TrainingFigures> training) {
    List<Double> lower = selected.getRmseLower();
    List<Double> upper = selected.getRmseUpper();
    Double size = selected.getEffectiveN();
    if (lower == null || upper == null || size == null) {
      return training
          .map(TrainingFigures::rows)
          .filter(rows -> origin.groupColumn().isEmpty() && isComplete(rows))
          .flatMap(rows -> fromRows(array(selected.getRmse()), rows));
    }
    Checked.require(
        lower.size() == responses.size() && upper.size() == responses.size() && size > 0,
        "confidence limits");
    return Optional.of(
        new Confidence(
            IntStream.range(0, lower.size())
                .mapToObj(r -> new RmseInterval(lower.get(r), upper.get(r)))
                .toList(),
            size));
  }

  Optional<RmseInterval> ofTest(TestFigures figures, @Nullable TestPoints points) {
    Double lower = figures.getRmsepLower();
    Double upper = figures.getRmsepUpper();
    if (lower != null && upper != null) {
      return Optional.of(new RmseInterval(lower, upper));
    }
    int r = responses.indexOf(figures.getName());
    if (figures.getEffectiveN() != null
        || origin.groupColumn().or(origin::weightColumn).isPresent()
        || points == null
        || r < 0
        || r >= Math.min(points.getObserved().size(), points.getPredicted().size())) {
      return Optional.empty();
    }
    double[] observed = array(points.getObserved().get(r));
    double[] predicted =
        Checked.vector(points.getPredicted().get(r), observed.length, "testPoints");
    double[] errors =
        Arrays.stream(Vectors.of(observed.length, i -> predicted[i] - observed[i]))
            .filter(Double::isFinite)
            .toArray();
    return errors.length == 0
        ? Optional.empty()
        : RmseInterval.around(
            figures.getRmsep(),
            errors,
            new Replicates(errors.length, new int[0], Weights.equal(errors.length)),
            figures.getN());
  }

  private Optional<Confidence> fromRows(double[] rmse, TrainingRows rows) {
    int all = origin.provenance().getRows();
    boolean isSample = rows.count() < all;
    if (origin.weightColumn().isEmpty()) {
      return rows.confidence(rmse, new int[0], isSample, all);
    }
    return isSample || rows.weights().length == 0
        ? Optional.empty()
        : rows.confidence(
            rmse,
            new int[0],
            /* isSample= */ false,
            new Replicates(rows.count(), new int[0], Weights.given(rows.weights()))
                .effectiveSize());
  }

  private boolean isComplete(TrainingRows rows) {
    return rows.count() > 0
        && (rows.weights().length == 0 || rows.weights().length == rows.count())
        && hasEveryValue(rows.heldOut(), rows.count())
        && hasEveryValue(rows.observed(), rows.count());
  }

  private boolean hasEveryValue(double[][] values, int rows) {
    return values.length == responses.size()
        && Arrays.stream(values).allMatch(ofResponse -> ofResponse.length == rows);
  }
}
