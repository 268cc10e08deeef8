package io.ppls.cli;

import static io.ppls.error.Names.quote;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether, and how long, to wait for a result. */
final class WaitFlags {
  @Option(names = "--wait", description = "Wait for the result.")
  private boolean waits;

  @Option(
      names = "--wait-seconds",
      paramLabel = "N",
      description = "Wait, but give up after so long.")
  private @Nullable Integer seconds;

  boolean waits() {
    return waits || seconds != null;
  }

  Duration timeout() {
    if (seconds != null) {
      return Duration.ofSeconds(seconds);
    }
    return waits ? ChronoUnit.FOREVER.getDuration() : Duration.ZERO;
  }

  static int noResult(String jobId, Terminal terminal) {
    terminal
        .err()
        .println(
            "Error: Job "
                + quote(jobId)
                + " has no result yet. Check the id and that a worker is running, or wait with 'ppls result ID --wait'.");
    return Exit.FAILED;
  }
}
