package io.ppls.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.result.Predictor;
import io.ppls.spec.Doubles;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.Arrays;
import java.util.List;

/** Holds every route against the plain implementation. */
final class Agreement {
  static final double TOLERANCE = 1e-6;

  private Agreement() {}

  static String folds(int count) {
    return "'validation': {'scheme': 'INTERLEAVED', 'folds': " + count + "}";
  }

  static void check(Sample sample, int folds, String fields) {
    check(sample, folds, fields, PlainFit.Algorithm.NIPALS);
  }

  /** Compares the whole error grid, the held-out predictions and the stored model's predictions. */
  static void check(Sample sample, int folds, String fields, PlainFit.Algorithm algorithm) {
    List<FitResult> results = everyRoute(sample, fields + ", " + folds(folds));
    PlainFit plain =
        new PlainFit(results.get(0).getProvenance().getSpec(), sample.x(), sample.y(), algorithm);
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
      Predictor stored =
          Predictor.of(Codec.results().decode(Codec.results().encodeAsContainer(result)));
      assertPredictions(
          label + " refit",
          Arrays.stream(sample.x()).map(stored::predict).toArray(double[][]::new),
          fitted);
      assertPredictions(
          label + " held out",
          Dense.transpose(Doubles.arrays(result.getDiagnostics().getHeldOut())),
          heldOut);
    }
  }

  static List<FitResult> everyRoute(Sample sample, String fields) {
    return sample.plan(fields).alternatives().stream().map(plan -> Sample.run(plan, 2)).toList();
  }

  static String label(FitResult result, String fields) {
    return result.getProvenance().getForm() + " {" + fields + "}";
  }

  static void assertRelative(String label, double[][] actual, double[][] expected) {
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
  static void assertPredictions(String label, double[][] actual, double[][] expected) {
    for (int r = 0; r < expected[0].length; r++) {
      double[] column = Dense.column(expected, r);
      assertThat(Dense.column(actual, r))
          .as(label)
          .containsExactly(column, within(TOLERANCE * Dense.deviation(column)));
    }
  }
}
