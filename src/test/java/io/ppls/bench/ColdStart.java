package io.ppls.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Times whole processes from their start. */
final class ColdStart {
  private static final String R_SCRIPT =
      "suppressMessages(library(pls)); d <- read.csv('examples/gasoline.csv');"
          + " x <- as.matrix(d[1:401]); print(RMSEP(plsr(d$octane ~ x, 20, validation = 'CV')))";

  private ColdStart() {}

  static void run() throws IOException {
    double small = Launcher.seconds("fit", "examples/gasoline.csv", "-y", "octane");
    double r =
        Launcher.succeeds("sh", "-c", "Rscript -e 'library(pls)'")
            ? Launcher.commandSeconds("Rscript", "-e", R_SCRIPT)
            : Double.NaN;
    System.out.printf(
        "gasoline, whole process: ppls fit %.0f ms, Rscript with pls %.0f ms: %.2fx as fast%n",
        1e3 * small, 1e3 * r, r / small);
    System.out.println("workload        process ms  warm ms  compiling ms");
    for (Workload workload :
        List.of(
            Workload.LARGE_ADDITIVE,
            Workload.SMOOTH_SPECTRA,
            Workload.PLAIN_LOO,
            Workload.PLAIN_TALL,
            Workload.PLAIN_WIDE)) {
      compare(workload, small);
    }
  }

  /**
   * The time for compiling is the process's time, minus a small fit's and minus the warm time to
   * read and fit.
   */
  private static void compare(Workload workload, double small) throws IOException {
    Case job = workload.toCase();
    Path data = LargeFiles.saved(workload.sample(workload.rows));
    Path spec =
        Files.writeString(Files.createTempFile("ppls-bench", ".json"), job.spec().toString());
    try {
      double process = Launcher.seconds("fit", data, "--spec", spec);
      double warm = job.seconds() + LargeFiles.readingSeconds(data, job.spec());
      System.out.printf(
          "%-15s %10.0f %8.0f %13.0f%n",
          workload.label(), 1e3 * process, 1e3 * warm, 1e3 * (process - small - warm));
    } finally {
      Files.delete(data);
      Files.delete(spec);
    }
  }
}
