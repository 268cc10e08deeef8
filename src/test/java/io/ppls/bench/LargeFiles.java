package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitSpec;
import io.ppls.cli.Run;
import io.ppls.pool.Supervisor;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.table.cells.Dialect;
import io.ppls.table.file.TableSource;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reading CSV, and predicting from it. */
final class LargeFiles {
  private LargeFiles() {}

  static void run() throws IOException {
    compare(Sample.spectra(1, 40_000, 200, 2e-3));
    compare(Sample.random(1, 700_000, 10, 1));
  }

  /** Writes six decimals, as instruments do. */
  static Path saved(Sample sample) throws IOException {
    Sample rounded = sample.withX((i, j) -> Math.rint(sample.x()[i][j] * 1e6) / 1e6);
    return Files.writeString(Files.createTempFile("ppls-bench", ".csv"), rounded.csv());
  }

  static double readingSeconds(Path file, FitSpec spec) {
    return Stopwatch.warmSeconds(() -> read(file, spec), 1.5);
  }

  private static void compare(Sample sample) throws IOException {
    Path file = saved(sample);
    Path model = Files.createTempFile("ppls-bench", ".avro");
    Path output = Files.createTempFile("ppls-bench", ".csv");
    try {
      Ppls.writeModel(sample.rows(row -> row < 5000).fit(""), model);
      double reading = readingSeconds(file, sample.spec(""));
      double numpy = Peers.ask("loadtxt", file).path("seconds").asDouble();
      double predicting =
          Stopwatch.warmSeconds(() -> Run.of("predict", model, file, "-o", output).succeeded(), 2);
      System.out.printf(
          "%,d x %d, %.0f MB: read in %.0f ms, %.2fx as fast as numpy.loadtxt; predicted in %.0f ms, %.2fx the reading; %.0f ms as a process%n",
          sample.x().length,
          sample.x()[0].length,
          Files.size(file) / 1e6,
          1e3 * reading,
          numpy / reading,
          1e3 * predicting,
          predicting / reading,
          1e3 * Launcher.seconds("predict", model, file));
    } finally {
      Files.delete(file);
      Files.delete(model);
      Files.delete(output);
    }
  }

  private static LoadedData read(Path file, FitSpec spec) {
    try (InputStream in = Files.newInputStream(file)) {
      return LoadedData.read(
          new TableSource(in, Dialect.DETECTED, null),
          spec,
          Limits.NONE,
          Supervisor.withWholeHeap());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
