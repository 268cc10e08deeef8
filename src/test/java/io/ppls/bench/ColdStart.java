package io.ppls.bench;

import io.ppls.avro.FitSpec;
import io.ppls.pool.Supervisor;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Whole processes from their start, and reading CSV. */
final class ColdStart {
  private static final String R_SCRIPT =
      "suppressMessages(library(pls)); d <- read.csv('examples/gasoline.csv');"
          + " x <- as.matrix(d[1:401]); print(RMSEP(plsr(d$octane ~ x, 20, validation = 'CV')))";

  private ColdStart() {}

  static void run() throws IOException {
    double ours =
        Stopwatch.warmSeconds(
            () -> exitStatus("./ppls", "fit", "examples/gasoline.csv", "-y", "octane"), 3);
    boolean hasR = exitStatus("sh", "-c", "Rscript -e 'library(pls)'") == 0;
    double r =
        hasR ? Stopwatch.warmSeconds(() -> exitStatus("Rscript", "-e", R_SCRIPT), 3) : Double.NaN;
    System.out.printf(
        "gasoline, whole process: ppls fit %.0f ms, Rscript with pls %.0f ms: %.2fx as fast%n",
        1e3 * ours, 1e3 * r, r / ours);

    Sample sample = Sample.spectra(1, 40_000, 200, 2e-3);
    Sample rounded = sample.withX((i, j) -> Math.rint(sample.x()[i][j] * 1e6) / 1e6);
    Path file = Files.writeString(Files.createTempFile("ppls-bench", ".csv"), rounded.csv());
    try {
      double reading = Stopwatch.warmSeconds(() -> read(file, sample.spec("")), 2);
      double numpy = Peers.ask("loadtxt", file).path("seconds").asDouble();
      System.out.printf(
          "%.0f MB of CSV: ppls %.0f ms, numpy.loadtxt %.0f ms: %.2fx as fast%n",
          Files.size(file) / 1e6, 1e3 * reading, 1e3 * numpy, numpy / reading);
    } finally {
      Files.delete(file);
    }
  }

  private static LoadedData read(Path file, FitSpec spec) {
    try (InputStream in = Files.newInputStream(file)) {
      return LoadedData.read(in, null, spec, Limits.NONE, Supervisor.withWholeHeap());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Only a shell may fail: a command that fails quickly must not look fast. */
  private static int exitStatus(String... command) {
    try {
      int status =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start()
              .onExit()
              .join()
              .exitValue();
      if (status != 0 && !command[0].equals("sh")) {
        throw new IOException(String.join(" ", command) + " failed");
      }
      return status;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
