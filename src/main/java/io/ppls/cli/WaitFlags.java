package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.error.Names;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether, and how long, to wait for a result. */
final class WaitFlags {
  @Option(names = "--wait", description = "Wait for the result.")
  private boolean waits;

  @Option(
      names = "--wait-seconds",
      paramLabel = "N",
      description = "Wait, but give up after N seconds.")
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

  /** Waits. If Ctrl-C ends the wait, it tells the user how to resume or to cancel the job. */
  static <T> T withResumeHint(String jobId, Terminal terminal, Supplier<T> wait) {
    String id = Names.forShell(Names.plain(jobId));
    String advice =
        "\nStopped waiting; the job goes on. Resume with: ppls result %s --wait\nCancel it with: ppls cancel %1$s"
            .formatted(id);
    Thread hint = new Thread(() -> terminal.err().println(advice));
    Runtime.getRuntime().addShutdownHook(hint);
    try {
      return wait.get();
    } finally {
      Service.removeHook(hint);
    }
  }

  static int noResult(String jobId, Terminal terminal) {
    terminal.error(
        "Job "
            + quote(jobId)
            + " has no result yet. See 'ppls status', or wait with 'ppls result ID --wait'.");
    return Exit.FAILED;
  }
}
