package io.ppls.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.cli.Main;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.PeakHeap;
import io.ppls.testing.Routes;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Estimates against measured peaks, in JVMs of their own so that nothing else is on the heap. */
class MemoryIT {
  private static final String GAUSSIAN = "'basis': {'type': 'GAUSSIAN_KERNEL'}";
  private static final String FEW = "'maxComponents': 6, 'validation': {'folds': 4}, ";

  @TempDir Path folder;

  /** Prints each route's estimate and peak, and fails if a peak is the larger. */
  static final class Measurements {
    private Measurements() {}

    public static void main(String[] arguments) {
      Sample square = Sample.random(1, 600, 250, 1);
      Sample wild = square.withX((i, j) -> square.x()[i][j] * (i < 4 && j == i ? 1e8 : 1));
      Sample twins = square.withX((i, j) -> square.x()[i][j % 3] + 1e-7 * square.x()[i][j]);
      Sample kernel = Sample.random(2, 1500, 4, 1);
      Sample curves = Sample.additive(3, 700, 15);
      Sample levels =
          Sample.random(4, 600, 20, 1).withWeights(i -> 1 + i % 3).withCategory(i -> i / 2);
      // The first fit loads classes, whose tables are no fit's memory.
      Sample.random(1, 30, 5, 2)
          .fit("'jackknife': true, 'method': 'PCR', 'basis': {'type': 'SPLINE'}");

      boolean held =
          Stream.of(
                  holds(
                      "plain",
                      square,
                      2,
                      FEW
                          + "'jackknife': true, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 1, 10]}"),
                  holds("outliers", wild, 4, FEW + "'scale': true"),
                  holds("imprecise", twins, 4, FEW + "'method': 'PCR'"),
                  holds(
                      "learned steps",
                      square,
                      4,
                      FEW + "'preprocessing': [{'type': 'SNV'}, {'type': 'MSC'}]"),
                  holds(
                      "least squares",
                      Sample.random(1, 300, 150, 2),
                      2,
                      "'method': 'LEAST_SQUARES', 'penalty': {'type': 'DIAGONAL'}, 'validation': {'folds': 3}"),
                  holds(
                      "wide ridge",
                      Sample.spectra(5, 60, 4000, 1e-3),
                      2,
                      "'method': 'LEAST_SQUARES', 'penalty': {'type': 'DIFFERENCE', 'lambdas': [1]}, 'validation': {'folds': 3}"),
                  holds("wide", Sample.random(5, 40, 20_000, 1), 2, FEW + "'scale': true"),
                  holds("many responses", Sample.random(6, 60, 30, 400), 2, FEW + "'scale': false"),
                  holds(
                      "many folds",
                      Sample.random(7, 60, 8, 1),
                      8,
                      "'maxComponents': 4, 'validation': {'repeats': 1500}, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 1, 10]}"),
                  holds(
                      "leave-one-out",
                      Sample.random(8, 15_000, 12, 1),
                      8,
                      "'maxComponents': 6, 'validation': {'scheme': 'LEAVE_ONE_OUT'}"),
                  holds(
                      "splines",
                      curves,
                      4,
                      FEW + "'basis': {'type': 'SPLINE'}, 'penalty': {'lambdas': [1, 10]}"),
                  holds(
                      "quantiles",
                      curves,
                      2,
                      FEW
                          + "'basis': {'type': 'SPLINE', 'knots': 'QUANTILES'}, 'penalty': {'lambdas': [1]}"),
                  blends("spectra", Sample.spectra(9, 250, 300, 1e-3)),
                  blends("table", Sample.additive(10, 500, 12)),
                  blends("tall table", Sample.additive(11, 2500, 4)),
                  blends("large kernels", Sample.additive(12, 4000, 4)),
                  holds("rare levels", levels, 2, FEW + "'scale': false"),
                  holds(
                      "wild response",
                      kernel.withY((i, r) -> i == 9 ? 1e5 : kernel.y()[i][r]),
                      2,
                      FEW + GAUSSIAN),
                  holds(
                      "scaled kernel",
                      kernel.withX((i, j) -> i == 9 ? 1e8 : kernel.x()[i][j]),
                      2,
                      FEW + GAUSSIAN + ", 'scale': true"))
              .allMatch(Boolean::booleanValue);
      System.exit(held ? 0 : 1);
    }

    /** By every route that takes at most a second or so. */
    private static boolean holds(String name, Sample sample, int threads, String fields) {
      boolean held = true;
      for (FitPlan plan : Routes.all(sample.plan(fields))) {
        if (plan.work() < 6e9 && plan.memoryBytes(threads) < 5e8) {
          held &= holds(name + ", " + Routes.name(plan), plan, threads);
        }
      }
      return held;
    }

    private static boolean blends(String name, Sample sample) {
      return holds(
          "auto, " + name,
          sample.plan("'auto': true, 'outerFolds': 0, 'validation': {'folds': 3}"),
          2);
    }

    private static boolean holds(String name, FitPlan plan, int threads) {
      long peak = PeakHeap.bytes(plan, threads);
      System.out.printf(
          Locale.ROOT, "%s: %.1f MB of %.1f%n", name, peak / 1e6, plan.memoryBytes(threads) / 1e6);
      return peak <= plan.memoryBytes(threads);
    }
  }

  @Test
  void noRouteTakesMoreThanItsEstimate() throws IOException {
    List<String> options = List.of("-Xmx1g", "-XX:TieredStopAtLevel=4", "-XX:MarkSweepDeadRatio=0");
    try (JavaProcess process = new JavaProcess(Measurements.class, options, List.of())) {
      assertThat(process.awaitExit()).as(process.output()).isZero();
      assertThat(process.output())
          .contains(
              "outliers, dual",
              "outliers, gram",
              "outliers, downdated",
              "outliers, direct",
              "many folds, dual",
              "leave-one-out, downdated",
              "leave-one-out, rotated",
              "wide, direct",
              "scaled kernel");
    }
  }

  /** The heap has room for one kernel of 50 MB, and not for two. */
  @Test
  void aWildResponseFitsInTheHeapThatItsKernelNeeds() throws IOException {
    Sample sample = Sample.random(1, 2500, 4, 1);
    try (JavaProcess fit =
        fit(
            "-Xmx90m",
            sample.withY((i, r) -> i == 9 ? 1e5 : sample.y()[i][r]),
            "--max-components",
            "3")) {
      assertThat(fit.awaitExit()).as(fit.output()).isZero();
    }
  }

  /** The estimate passes, but so small an old generation cannot hold what it allows. */
  @Test
  void runningOutOfMemoryIsAFailedJobWithoutAStackTrace() throws IOException {
    try (JavaProcess fit =
        fit("-Xmx64m", Sample.random(1, 2600, 4, 1), "--max-components", "1", "--scheme", "NONE")) {
      assertThat(fit.awaitExit()).as(fit.output()).isEqualTo(1);
      assertThat(fit.output())
          .contains("ran out of memory", "MEMORY_LIMIT")
          .doesNotContain("\tat ");
    }
  }

  @Test
  void norDoesAnyOtherCommandPrintOne() throws IOException {
    Path model = Files.write(folder.resolve("model.avro"), new byte[40_000_000]);
    try (JavaProcess predict =
        new JavaProcess(
            Main.class, List.of("-Xmx24m"), List.of("predict", model.toString(), "-"))) {
      assertThat(predict.awaitExit()).isEqualTo(1);
      assertThat(predict.output()).contains("ran out of memory").doesNotContain("\tat ");
    }
  }

  private JavaProcess fit(String heap, Sample sample, String... flags) throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), sample.csv());
    Stream<String> command =
        Stream.of(
            "fit", data.toString(), "-y", "y0", "--basis", "GAUSSIAN_KERNEL", "--threads", "2");
    return new JavaProcess(
        Main.class, List.of(heap), Stream.concat(command, Stream.of(flags)).toList());
  }
}
