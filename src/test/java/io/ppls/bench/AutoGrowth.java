package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.testing.Sample;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** How the automatic fit's time follows the rows, and whether its own error figure holds. */
final class AutoGrowth {
  private static final String AUTO = "'auto': true";
  private static final int FRESH_ROWS = 2000;
  private static final int SEEDS = 6;

  private AutoGrowth() {}

  /** Each job is run once, through the Java API. */
  static void times() {
    System.out.printf("The heap is %.1f GB.%n", Runtime.getRuntime().maxMemory() / 1e9);
    for (int rows : List.of(2_000, 10_000, 20_000, 100_000)) {
      time("table", Sample.additive(1, rows, 20));
    }
    for (int rows : List.of(2_000, 20_000)) {
      time("spectra", Sample.spectra(1, rows, 700, 1e-3));
    }
  }

  /** The nested estimate over the final model's error on fresh rows of the same simulation. */
  static void estimates() {
    estimate("tables", 100, seed -> Sample.additive(seed, 100 + FRESH_ROWS, 6));
    estimate("spectra", 60, seed -> Sample.spectra(seed, 60 + FRESH_ROWS, 200, 1e-2));
  }

  private static void time(String kind, Sample sample) {
    FitJob job = sample.job("auto", AUTO);
    System.out.printf(
        "%s of %,d x %d: %.0f s%n",
        kind, sample.x().length, sample.x()[0].length, Stopwatch.seconds(() -> Ppls.fit(job)));
  }

  private static void estimate(String kind, int rows, IntFunction<Sample> simulation) {
    DoubleSummaryStatistics ratios =
        IntStream.rangeClosed(1, SEEDS)
            .mapToObj(simulation)
            .mapToDouble(sample -> estimateOverError(sample, rows))
            .summaryStatistics();
    System.out.printf(
        "%s of %d rows: %.2f on average, from %.2f to %.2f%n",
        kind, rows, ratios.getAverage(), ratios.getMin(), ratios.getMax());
  }

  private static double estimateOverError(Sample all, int rows) {
    Sample fresh = all.rows(i -> i >= rows);
    FitResult result = Ppls.fit(all.rows(i -> i < rows).job("auto", AUTO));
    double[] errors =
        Dense.plus(Dense.column(fresh.predictions(result), 0), -1, Dense.column(fresh.y(), 0));
    return result.getSelected().getRmse().get(0)
        / Math.sqrt(Dense.dot(errors, errors) / errors.length);
  }
}
