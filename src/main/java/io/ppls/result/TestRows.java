package io.ppls.result;

import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.avro.TestFigures;
import io.ppls.avro.Warning;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.spec.ColumnChoice;
import io.ppls.spec.TableChoice;
import io.ppls.spec.Warnings;
import io.ppls.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tests a model on the rows that its job kept out of the fit. */
public record TestRows(TableChoice choice, Predictor predictor) {
  /**
   * Sets the result's figures, and adds its warnings. A row without a value or a prediction is
   * skipped.
   */
  public void addTo(FitResult result, Compute compute) {
    Table table = choice.table();
    ColumnChoice columns = choice.columns();
    int[] rows = choice.rows().test();
    UnseenLevels unseen = new UnseenLevels(predictor);
    double[][] predicted =
        Matrices.of(
            rows.length,
            i -> {
              compute.checkpoint();
              double[] row = table.rows()[rows[i]];
              return predictor.predict(
                  unseen.inputs(
                      Vectors.pick(row, columns.predictors()),
                      c -> table.level(columns.categories()[c], row[columns.categories()[c]])));
            });
    List<Warning> warnings = new ArrayList<>(result.getWarnings());
    unseen.warnings().forEach(message -> warnings.add(new Warning("TEST_ROWS", message)));
    List<TestFigures> figures = new ArrayList<>();
    for (int r = 0; r < columns.responses().length; r++) {
      TestFigures found = figures(r, Matrices.transpose(predicted)[r]);
      figures.add(found);
      Warnings.when(
              found.getN() < rows.length,
              "TEST_ROWS",
              "%d of %d test rows lack a value that the test of %s needs, and were skipped.",
              rows.length - found.getN(),
              rows.length,
              quote(found.getName()))
          .ifPresent(warnings::add);
    }
    result.setTest(figures.stream().filter(found -> found.getN() > 0).toList());
    result.setWarnings(warnings);
  }

  private TestFigures figures(int response, double[] predicted) {
    double[] observed = values(choice.columns().responses()[response]);
    double[] weights =
        choice.columns().weight().isPresent()
            ? values(choice.columns().weight().getAsInt())
            : Vectors.filled(observed.length, 1);
    int[] usable =
        IntStream.range(0, observed.length)
            .filter(
                i ->
                    Double.isFinite(Math.pow(observed[i] - predicted[i], 2) + weights[i])
                        && weights[i] > 0)
            .toArray();
    TestFigures figures = new TestFigures();
    figures.setName(predictor.responses().get(response));
    if (usable.length > 0) {
      PredictionErrors errors =
          PredictionErrors.of(
              Vectors.pick(observed, usable),
              Vectors.pick(predicted, usable),
              Weights.given(Vectors.pick(weights, usable)));
      figures.setN(errors.rows());
      figures.setRmsep(errors.rmsep());
      figures.setBias(errors.bias());
      figures.setSep(known(errors.sep()));
      figures.setSlope(known(errors.slope()));
      figures.setIntercept(known(errors.intercept()));
      figures.setR2(known(errors.r2()));
      figures.setRpd(known(errors.rpd()));
      figures.setBiasP(known(errors.biasP()));
    }
    return figures;
  }

  private double[] values(int column) {
    return Arrays.stream(choice.rows().test())
        .mapToDouble(row -> choice.table().rows()[row][column])
        .toArray();
  }

  private static @Nullable Double known(double figure) {
    return Double.isFinite(figure) ? figure : null;
  }
}
