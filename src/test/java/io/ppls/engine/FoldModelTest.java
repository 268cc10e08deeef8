package io.ppls.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.job.FitPlan;
import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import io.ppls.spec.Limits;
import io.ppls.testing.Agreement;
import io.ppls.testing.Routes;
import io.ppls.testing.Sample;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests T2 and Q of held-out rows, which the dual route computes from inner products and the others
 * from columns.
 */
class FoldModelTest {
  private static final int COMPONENTS = 3;
  private static final int FOLDS = 4;

  private final Sample sample = Sample.random(3, 24, 30, 1);

  @ParameterizedTest
  @ValueSource(doubles = {0, 50})
  void everyRouteAgreesWithDeflation(double lambda) {
    double[][] expected = Dense.matrix(24, 2, (row, kind) -> byDeflation(row, lambda)[kind]);

    byRoute(
            sample,
            "'penalty': {'type': 'DIAGONAL', 'weights': %s}"
                .formatted(IntStream.range(0, 30).boxed().toList()),
            lambda)
        .forEach((route, found) -> Agreement.assertRelative(route, found, expected));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'preprocessing': [{'type': 'MSC'}]",
        "'basis': {'type': 'SPLINE', 'size': 6}"
      })
  void soDoTheyWithEachOtherOnWeightsAndALevelThatAFoldLacks(String fields) {
    Map<String, double[][]> found =
        byRoute(
            sample.withWeights(row -> 1 + row % 3).withCategory(row -> row == 5 ? 2 : row % 2),
            fields + ", 'penalty': {'type': 'DIFFERENCE'}",
            10);

    assertThat(found).containsKeys("dual", "gram");
    found.forEach((route, places) -> Agreement.assertRelative(route, places, found.get("direct")));
  }

  /** [row]: T2 and Q. */
  private static Map<String, double[][]> byRoute(Sample sample, String fields, double lambda) {
    Problem problem =
        Routes.search(
                FitPlan.of(
                    sample.spec(fields + ", " + Agreement.folds(FOLDS)),
                    sample.table(),
                    Limits.NONE))
            .problem();
    Map<String, double[][]> found = new HashMap<>();
    for (Route route : new Planner(problem).possibleRoutes()) {
      double[][] places = new double[problem.rows()][];
      new Engine(problem, route, Compute.onCallingThread())
          .foldModels(
              lambda,
              COMPONENTS,
              fold -> {
                fold.locateHeldOut((row, t2, q) -> places[row] = new double[] {t2, q});
                return fold;
              },
              fold -> {});
      found.put(route.name(), places);
    }
    return found;
  }

  private double[] byDeflation(int row, double lambda) {
    int[] training = IntStream.range(0, 24).filter(other -> other % FOLDS != row % FOLDS).toArray();
    double[][] raw = Dense.rows(sample.x(), training);
    double[] means = Dense.vector(30, j -> Dense.mean(Dense.column(raw, j)));
    double[][] x = Dense.matrix(raw.length, 30, (i, j) -> raw[i][j] - means[j]);
    double[] y = Dense.column(Dense.rows(sample.y(), training), 0);
    double[] rest = Dense.plus(sample.x()[row], -1, means);
    double t2 = 0;
    for (int a = 0; a < COMPONENTS; a++) {
      double[] gains = Dense.times(Dense.transpose(x), y);
      double[] weights = Dense.vector(30, j -> gains[j] / (1 + lambda * j));
      double[] scores = Dense.times(x, weights);
      double squares = Dense.dot(scores, scores);
      double[] loadings = Dense.times(1 / squares, Dense.times(Dense.transpose(x), scores));
      double own = Dense.dot(rest, weights);
      t2 += own * own / squares * (training.length - 1);
      rest = Dense.plus(rest, -own, loadings);
      x = Dense.plus(x, -1, Dense.outer(scores, loadings));
    }
    return new double[] {t2, Dense.dot(rest, rest)};
  }
}
