package io.ppls.bench;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.plain.Dense;
import io.ppls.table.Table;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import org.slf4j.LoggerFactory;

/** How often the 95% confidence interval of an error holds the model's error on many fresh rows. */
final class ErrorLimits {
  private static final int FRESH_ROWS = 3000;
  private static final int SCANS = 5;
  private static final int SEEDS = 100;
  private static final String GROUPED = ", 'validation': {'scheme': 'GROUPED', 'column': 'x8'}";

  /** The rows of a fit are followed by as many test rows, and then by the fresh ones. */
  private record Simulation(String name, int rows, String fields, IntFunction<Sample> data) {}

  private ErrorLimits() {}

  static void run() {
    // Among so many fresh rows some are always unusual, and each run would warn of them.
    ((Logger) LoggerFactory.getLogger(Ppls.class)).setLevel(Level.ERROR);
    List<Simulation> simulations =
        List.of(
            new Simulation("12 rows", 12, "", seed -> table(seed, 12)),
            new Simulation("60 rows", 60, "", seed -> table(seed, 60)),
            new Simulation(
                "40 spectra", 40, "", seed -> Sample.spectra(seed, 80 + FRESH_ROWS, 60, 1e-2)),
            new Simulation("60 rows, heavy tails", 60, "", seed -> heavyTailed(seed, 60)),
            new Simulation("12 samples of 5 scans", 60, GROUPED, seed -> scanned(seed, 60)));
    for (Simulation simulation : simulations) {
      measure(simulation, /* auto= */ false);
      measure(simulation, /* auto= */ true);
    }
  }

  private static void measure(Simulation simulation, boolean auto) {
    int rows = simulation.rows;
    int below = 0;
    int above = 0;
    int tested = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
      Sample all = simulation.data.apply(seed);
      FitResult result =
          Ppls.fit(all.rows(i -> i < rows).job("limits", "'auto': " + auto + simulation.fields));
      Sample fresh = all.rows(i -> i >= 2 * rows);
      double[] errors =
          Dense.plus(Dense.column(fresh.predictions(result), 0), -1, Dense.column(fresh.y(), 0));
      double truth = Math.sqrt(Dense.dot(errors, errors) / errors.length);
      Selected selected = result.getSelected();
      below += truth < selected.getRmseLower().get(0) ? 1 : 0;
      above += truth > selected.getRmseUpper().get(0) ? 1 : 0;
      Table test = all.rows(i -> i >= rows && i < 2 * rows).table();
      TestFigures figures =
          new PplsModel(result).evaluate(new PplsModel.Samples(test.columns(), test.rows())).get(0);
      tested += figures.getRmsepLower() <= truth && truth <= figures.getRmsepUpper() ? 1 : 0;
    }
    System.out.printf(
        "%s, %s: RMSECV %.1f%% (the error was higher in %.1f%%), RMSEP %.1f%%%n",
        simulation.name,
        auto ? "nested" : "optimistic",
        100.0 * (SEEDS - below - above) / SEEDS,
        100.0 * above / SEEDS,
        100.0 * tested / SEEDS);
  }

  private static Sample table(int seed, int rows) {
    return Sample.random(seed, 2 * rows + FRESH_ROWS, 8, 1);
  }

  /** Adds noise from a t distribution with five degrees of freedom. */
  private static Sample heavyTailed(int seed, int rows) {
    Sample sample = table(seed, rows);
    Random random = new Random(-seed);
    return sample.withY(
        (i, r) -> {
          double[] normal = Dense.vector(5, k -> random.nextGaussian());
          return sample.y()[i][r]
              + 3 * random.nextGaussian() / Math.sqrt(Dense.dot(normal, normal) / 5);
        });
  }

  /** The scans of a sample share its response and its number, and differ by a little noise. */
  private static Sample scanned(int seed, int rows) {
    Sample sample = table(seed, rows);
    Random random = new Random(-seed);
    return sample
        .withX(
            9,
            (i, j) ->
                j == 8
                    ? Math.floorDiv(i, SCANS)
                    : sample.x()[i / SCANS][j] + 0.2 * random.nextGaussian())
        .withY((i, r) -> sample.y()[i / SCANS][r]);
  }
}
