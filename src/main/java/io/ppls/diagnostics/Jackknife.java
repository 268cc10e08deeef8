package io.ppls.diagnostics;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.RunningVariance;
import io.ppls.linalg.Vectors;
import io.ppls.selection.Search;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The uncertainty of coefficients, from how they vary over the folds. All are [response][column].
 */
public record Jackknife(double[][] standardErrors, double[][] tValues, double[][] pValues) {
  static Jackknife of(Search search, double folds) {
    double[][] coefficients = search.regression().linear().coefficients();
    int responses = coefficients.length;
    int columns = coefficients[0].length;
    List<RunningVariance> spread =
        Stream.generate(() -> new RunningVariance(columns)).limit(responses).toList();
    search
        .engine()
        .foldModels(
            search.lambda(),
            search.components(),
            fold -> fold.regression().linear().coefficients(),
            ofFold -> IntStream.range(0, responses).forEach(r -> spread.get(r).add(ofFold[r])));

    TDistribution student = TDistribution.of(folds - 1);
    double[][] errors =
        Matrices.of(
            responses,
            r ->
                Vectors.of(
                    columns, j -> (folds - 1) * Math.sqrt(spread.get(r).variance(j) / folds)));
    double[][] t =
        Matrices.of(
            responses,
            r ->
                Vectors.of(columns, j -> errors[r][j] > 0 ? coefficients[r][j] / errors[r][j] : 0));
    double[][] p =
        Matrices.of(
            responses,
            r -> Vectors.of(columns, j -> 2 * student.survivalProbability(Math.abs(t[r][j]))));
    return new Jackknife(errors, t, p);
  }

  /**
   * Returns the jackknife of coefficients that were multiplied by one positive slope per response.
   */
  public Jackknife rescaled(double[] slopes) {
    return new Jackknife(
        Matrices.of(standardErrors.length, r -> Vectors.times(slopes[r], standardErrors[r])),
        tValues,
        pValues);
  }
}
