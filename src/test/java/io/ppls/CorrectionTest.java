package io.ppls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.table.Table;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A slope and bias correction, held against lines that are fitted afresh without each row. */
class CorrectionTest {
  private static final int ROWS = 12;

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 1", "true, 4", "false, 4"})
  void theIntervalsComeFromEachRowLeftOutInTurn(boolean withSlope, int weight) {
    Sample all = Sample.random(1, 40 + ROWS, 4, 1);
    Sample later = all.rows(i -> i >= 40);
    Sample drifted =
        later.withY((i, r) -> 3 + 1.5 * later.y()[i][0]).withWeights(i -> i % 4 == 0 ? weight : 1);
    Table table = drifted.table();
    PplsModel.Samples samples = new PplsModel.Samples(table.columns(), table.rows());
    PplsModel model = new PplsModel(all.rows(i -> i < 40).withWeights(i -> 1).fit(""));
    List<PplsModel.Prediction> before = model.predict(samples, 0.9);
    double[] x = Dense.vector(ROWS, i -> before.get(i).values()[0]);
    double[] y = Dense.column(drifted.y(), 0);
    int[] copies = drifted.copies();
    double[] scores =
        Dense.vector(
            ROWS,
            i -> {
              int[] others = Arrays.stream(copies).filter(row -> row != i).toArray();
              double error = line(x, y, others, withSlope)[i] - y[i];
              return Math.abs(error) / Math.sqrt(1 + before.get(i).novelty());
            });
    double[] ofRows = Arrays.stream(scores).sorted().toArray();
    double[] ascending = Arrays.stream(Dense.elements(scores, copies)).sorted().toArray();

    FitResult corrected = model.corrected(samples, withSlope);

    assertThat(Dense.column(drifted.predictions(corrected), 0))
        .containsExactly(line(x, y, copies, withSlope), within(1e-9));
    List<Double> stored = corrected.getModel().getIntervals().getScores().get(0);
    assertThat(Dense.vector(stored.size(), stored::get))
        .as("the larger of the copies' quantile and the rows' own")
        .containsExactly(
            Dense.vector(
                ROWS,
                rank ->
                    Math.max(ofRows[rank], ascending[(int) ((rank + 0.5) * copies.length / ROWS)])),
            within(1e-9));
  }

  /** The least squares line of y on x through the given rows, at every x. */
  private static double[] line(double[] x, double[] y, int[] rows, boolean withSlope) {
    double xMean = Dense.mean(Dense.elements(x, rows));
    double yMean = Dense.mean(Dense.elements(y, rows));
    double[] centred = Dense.vector(rows.length, i -> x[rows[i]] - xMean);
    double slope =
        withSlope ? Dense.dot(centred, Dense.elements(y, rows)) / Dense.dot(centred, centred) : 1;
    return Dense.vector(x.length, i -> yMean + slope * (x[i] - xMean));
  }

  @Test
  void theScoresOfAMovedModelTakeEachRowsNoveltyFromTheOthersCentre() {
    Sample all = Sample.random(1, 40 + ROWS, 4, 1);
    Sample later = all.rows(i -> i >= 40);
    Sample shifted = later.withX((i, j) -> later.x()[i][j] + 30 * (j % 2));
    List<String> columns = shifted.table().columns();
    double[][] rows = shifted.table().rows();
    FitResult corrected =
        new PplsModel(all.rows(i -> i < 40).fit("'maxComponents': 2"))
            .corrected(new PplsModel.Samples(columns, rows), false);
    PplsModel model = new PplsModel(corrected);

    // Leaving a row out of a mean stretches its distance from that mean, and its error, alike.
    double stretch = ROWS / (ROWS - 1.0);
    List<PplsModel.Prediction> after = model.predict(new PplsModel.Samples(columns, rows), 0.9);
    double[] scores =
        Dense.vector(
            ROWS,
            i ->
                stretch
                    * Math.abs(after.get(i).values()[0] - shifted.y()[i][0])
                    / Math.sqrt(1 + stretch * stretch * after.get(i).novelty()));
    List<Double> stored = corrected.getModel().getIntervals().getScores().get(0);
    assertThat(Dense.vector(ROWS, stored::get))
        .containsExactly(Arrays.stream(scores).sorted().toArray(), within(1e-9));
  }
}
