package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.design.Basis;
import io.ppls.engine.Estimator;
import io.ppls.engine.Features;
import io.ppls.engine.FitSettings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.kernel.KernelFunction;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Penalty;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessing;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks for predictors that tell a response too well to be anything but its relatives. */
public final class GiveAways {
  private static final int SAMPLED_ROWS = 200;
  private static final int MOST_COLUMNS = 500;
  private static final int FOLDS = 5;

  /** If other columns explain this share alone, a spectrum beside them has little left to add. */
  private static final double BESIDE_A_SPECTRUM = 0.9;

  /** One column among several that explains this much is the response in other units. */
  private static final double A_COPY = 0.999;

  /**
   * Predictors that explain too much of a response to be independent measurements.
   *
   * @param predictors that give the response away
   * @param explained the share of its variance
   */
  public record Finding(int response, int[] predictors, double explained) {}

  private GiveAways() {}

  /** Looks among the suspects, which are the predictors on no axis. */
  public static Optional<Finding> find(
      Dataset data, int[] suspects, boolean besideSpectrum, Compute compute) {
    if (suspects.length == 0
        || suspects.length > MOST_COLUMNS
        || data.predictors().count() < 2
        || data.rowCount() < 2 * FOLDS) {
      return Optional.empty();
    }
    Dataset sample = RowSample.draw(data, Folds.none(data.rowCount()), SAMPLED_ROWS).of(data);
    return Stream.concat(
            alone(sample, suspects),
            besideSpectrum ? together(sample, suspects, compute) : Stream.empty())
        .filter(finding -> finding.explained > (besideSpectrum ? BESIDE_A_SPECTRUM : A_COPY))
        .max(Comparator.comparingDouble(Finding::explained));
  }

  private static Stream<Finding> alone(Dataset sample, int[] suspects) {
    double[][] responses = sample.responses().values();
    return Arrays.stream(suspects)
        .boxed()
        .flatMap(
            j -> {
              double[] values =
                  Vectors.of(sample.rowCount(), row -> sample.predictors().get(row, j));
              return IntStream.range(0, responses.length)
                  .mapToObj(
                      r ->
                          new Finding(
                              r,
                              new int[] {j},
                              Math.pow(Vectors.correlation(values, responses[r]), 2)));
            });
  }

  /** Finds columns that give a response away together, as the other parts of a recipe do. */
  private static Stream<Finding> together(Dataset sample, int[] suspects, Compute compute) {
    Dataset few = sample.withPredictors(sample.predictors().select(suspects)).withoutCategories();
    Features scaled =
        new Features(
            new Preprocessing(true, List.of(), List.of()),
            Basis.linear(),
            true,
            new KernelFunction.Plain());
    Estimator estimator = new Estimator(Estimator.Method.PLS, 10, true, false);
    FitSettings pls = new FitSettings(scaled, new Penalty.None(), new double[1], estimator);
    try {
      Search search =
          SearchPlan.of(pls, few, Folds.interleaved(few.rowCount(), FOLDS), ErrorGrid.Rule.MINIMUM)
              .run(compute, share -> {});
      double[] q2 = search.validation().orElseThrow().assessment().q2();
      return IntStream.range(0, q2.length).mapToObj(r -> new Finding(r, suspects, q2[r]));
    } catch (JobException unfit) {
      // Columns that cannot be fitted alone give nothing away, but a timeout still ends the job.
      if (unfit.code() == ErrorCode.TIMEOUT) {
        throw unfit;
      }
      return Stream.empty();
    }
  }
}
