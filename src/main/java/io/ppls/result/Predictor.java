package io.ppls.result;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.error.JobException;
import io.ppls.features.FittedModel;
import io.ppls.features.ScoreSpace;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Predicts with the model in a result. Safe to share between threads. */
public final class Predictor {
  /**
   * How far a row is from what the model was trained on.
   *
   * @param outsideRange the predictors whose value lies outside their training range
   * @param t2 NaN if the model has no components, or the row has gaps; q likewise, and for kernels
   */
  public record Check(
      List<String> outsideRange, double t2, boolean t2Exceeded, double q, boolean qExceeded) {}

  private final Model record;
  private final FittedModel model;
  private final @Nullable ScoreSpace space;
  private final Compute compute = Compute.onCallingThread();

  private Predictor(Model record) {
    this.record = record;
    this.model = ModelReader.read(record);
    Projection projection = record.getProjection();
    this.space =
        projection == null ? null : ModelReader.read(projection, model.coefficients()[0].length);
  }

  /** Throws a JobException if the result has no model, or a damaged one. */
  public static Predictor of(FitResult result) {
    if (result.getModel() == null) {
      String why = result.getError() == null ? "" : " It failed: " + result.getError().getMessage();
      throw new JobException(
          INVALID_MODEL, "Job %s has no model.%s", quote(result.getJobId()), why);
    }
    return new Predictor(result.getModel());
  }

  public List<String> predictors() {
    return record.getPredictors();
  }

  public List<String> responses() {
    return record.getResponses();
  }

  /**
   * One value per response, from one value per predictor. A missing value (NaN) is filled in if the
   * model learned to; otherwise every prediction is NaN.
   */
  public double[] predict(double[] row) {
    return isUsable(row)
        ? model.predict(design(row)[0])
        : Vectors.filled(responses().size(), Double.NaN);
  }

  public Check check(double[] row) {
    List<String> outside =
        IntStream.range(0, row.length)
            .filter(
                j -> row[j] < record.getMinimums().get(j) || row[j] > record.getMaximums().get(j))
            .mapToObj(predictors()::get)
            .toList();
    Projection projection = record.getProjection();
    if (space == null || projection == null || !isUsable(row)) {
      return new Check(outside, Double.NaN, false, Double.NaN, false);
    }
    ScoreSpace.Place place = space.locate(design(row), compute).get(0);
    double q = projection.getQLimit() == null ? Double.NaN : place.q();
    return new Check(
        outside,
        place.t2(),
        exceeds(place.t2(), projection.getT2Limit()),
        q,
        exceeds(q, projection.getQLimit()));
  }

  /** One predictor's fitted function in a spline model; see {@link FittedModel#term}. */
  public double[] term(int predictor, int response, double[] at) {
    return model.term(predictor, response, at);
  }

  private double[][] design(double[] row) {
    return model.design(new double[][] {row.clone()}, compute);
  }

  private boolean isUsable(double[] row) {
    if (row.length != predictors().size()) {
      throw new JobException(
          RAGGED_ROWS,
          "The row has %d values, but the model has %d predictors. Give one value for each.",
          row.length,
          predictors().size());
    }
    boolean fillsGaps = !record.getFillValues().isEmpty();
    return Arrays.stream(row)
        .allMatch(value -> Double.isFinite(value) || (fillsGaps && Double.isNaN(value)));
  }

  private static boolean exceeds(double value, @Nullable Double limit) {
    return limit != null && value > limit;
  }
}
