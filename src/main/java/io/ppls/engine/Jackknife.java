package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The uncertainty of coefficients, from how they vary over the folds. All are [response][column].
 */
public record Jackknife(double[][] standardErrors, double[][] tValues, double[][] pValues) {
  /** Fits the folds again at the chosen cell, this time for their coefficients. */
  static Jackknife of(
      double[][] coefficients,
      Shape atChoice,
      Workspaces workspaces,
      List<Fold> folds,
      Compute compute) {
    int responses = coefficients.length;
    int columns = coefficients[0].length;
    List<RunningVariance> spread =
        Stream.generate(() -> new RunningVariance(columns)).limit(responses).toList();
    new Sweep<>(atChoice, workspaces, new Coefficients(), compute)
        .run(
            folds,
            ofFold -> IntStream.range(0, responses).forEach(r -> spread.get(r).add(ofFold[r])));

    double k = folds.size();
    TDistribution student = TDistribution.of(k - 1);
    double[][] errors =
        Matrices.of(
            responses,
            r -> Vectors.of(columns, j -> (k - 1) * Math.sqrt(spread.get(r).variance(j) / k)));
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

  private static final class Coefficients implements Sweep.Harvest<double[][]> {
    @Override
    public boolean needsModel(Fold fold) {
      return true;
    }

    @Override
    public List<double[][]> from(Workspace space, Form form, List<Trajectory> paths) {
      return paths.stream()
          .map(path -> form.lift().solution(path, path.length()).model().coefficients())
          .toList();
    }
  }
}
