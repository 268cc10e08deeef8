package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.client.JobTracker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Cancel queued or running jobs. Each gets its one result: FAILED, with the code CANCELLED.")
final class CancelCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "ID", arity = "1..*", description = "A job's id, as submit printed it.")
  private List<String> ids = new ArrayList<>();

  @Mixin private final SettingFlags flags = new SettingFlags();

  CancelCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    try (JobTracker tracker = new JobTracker(flags.forClient(terminal))) {
      Set<String> cancelled = tracker.cancel(ids);
      for (String id : ids) {
        if (cancelled.contains(id)) {
          terminal.print("Cancelling %s", id);
        } else {
          terminal.warn(
              "Job " + quote(id) + " is neither queued nor running, so nothing was cancelled.");
        }
      }
    }
    return Exit.DONE;
  }
}
