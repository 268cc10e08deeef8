package io.ppls.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Holds every route against the plain implementation. */
public final class Agreement {
  public static final double TOLERANCE = 1e-6;

  private Agreement() {}

  public static String folds(int count) {
    return "'validation': {'scheme': 'INTERLEAVED', 'folds': " + count + "}";
  }

  public static void check(Sample sample, int folds, String fields) {
    check(sample, folds, fields, PlainFit.Algorithm.NIPALS);
  }

  public static void check(Sample sample, int folds, String fields, PlainFit.Algorithm algorithm) {
    List<FitResult> results = everyRoute(sample, fields + ", " + folds(folds));
    compare(results, sample, folds, fields, algorithm);
    assertNoFallbacks(results, fields);
  }

  /** For tables too tall for a kernel. */
  public static void checkAmongColumns(Sample sample, int folds, String fields) {
    List<FitResult> results =
        Routes.all(sample.plan(fields + ", " + folds(folds))).stream()
            .filter(plan -> !Routes.name(plan).equals("dual"))
            .map(plan -> Sample.run(plan, 2))
            .toList();
    compare(results, sample, folds, fields, PlainFit.Algorithm.NIPALS);
    assertNoFallbacks(results, fields);
  }

  public static List<FitResult> checkWithFallbacks(Sample sample, int folds, String fields) {
    List<FitResult> results = everyRoute(sample, fields + ", " + folds(folds));
    compare(results, sample, folds, fields, PlainFit.Algorithm.NIPALS);
    return results;
  }

  /** A route that falls back would agree too, without having been tested. */
  private static void assertNoFallbacks(List<FitResult> results, String fields) {
    assertThat(fallbacks(results))
        .as("fallbacks of {%s}", fields)
        .allSatisfy((route, count) -> assertThat(count).as(route).isZero());
  }

  /** Compares the whole error grid, the held-out predictions and the stored model's predictions. */
  private static void compare(
      List<FitResult> results,
      Sample sample,
      int folds,
      String fields,
      PlainFit.Algorithm algorithm) {
    PlainFit plain = new PlainFit(results.get(0).getProvenance().getSpec(), sample, algorithm);
    List<Double> lambdas = results.get(0).getValidation().getLambdas();
    for (int l = 0; l < lambdas.size(); l++) {
      double[][] expected = plain.mse(sample.folds(folds), lambdas.get(l));
      for (FitResult result : results) {
        assertRelative(
            label(result, fields) + " lambda " + lambdas.get(l),
            Doubles.arrays(result.getValidation().getMse().get(l)),
            expected);
      }
    }
    double lambda = results.get(0).getSelected().getLambda();
    int components = results.get(0).getSelected().getComponents();
    double[][] fitted = plain.refit(lambda).predictions()[components - 1];
    double[][] heldOut = plain.heldOut(sample.folds(folds), lambda)[components - 1];
    for (FitResult result : results) {
      String label = label(result, fields);
      assertThat(result.getSelected().getLambda()).as(label).isEqualTo(lambda);
      assertThat(result.getSelected().getComponents()).as(label).isEqualTo(components);
      assertPredictions(label + " refit", sample.predictions(result), fitted);
      assertPredictions(
          label + " held out",
          Dense.transpose(Doubles.arrays(result.getDiagnostics().getHeldOut())),
          Dense.rows(
              heldOut,
              result.getDiagnostics().getRows().stream().mapToInt(row -> row - 1).toArray()));
    }
  }

  public static List<FitResult> everyRoute(Sample sample, String fields) {
    return Routes.all(sample.plan(fields)).stream().map(plan -> Sample.run(plan, 2)).toList();
  }

  /** By the name of the route. */
  public static Map<String, Long> fallbacks(List<FitResult> results) {
    return results.stream()
        .collect(
            Collectors.toMap(
                result -> result.getProvenance().getForm(),
                result -> result.getProvenance().getFallbacks()));
  }

  public static String label(FitResult result, String fields) {
    return result.getProvenance().getForm() + " {" + fields + "}";
  }

  public static void assertRelative(String label, double[][] actual, double[][] expected) {
    assertThat(actual).as(label).hasSameDimensionsAs(expected);
    for (int i = 0; i < expected.length; i++) {
      for (int j = 0; j < expected[i].length; j++) {
        assertThat(actual[i][j])
            .as("%s [%d][%d]", label, i, j)
            .isFinite()
            .isCloseTo(expected[i][j], within(TOLERANCE * Math.abs(expected[i][j])));
      }
    }
  }

  /** Relative to each response's spread. */
  public static void assertPredictions(String label, double[][] actual, double[][] expected) {
    for (int r = 0; r < expected[0].length; r++) {
      double[] column = Dense.column(expected, r);
      assertThat(Dense.column(actual, r))
          .as(label)
          .containsExactly(column, within(TOLERANCE * Dense.deviation(column)));
    }
  }
}
