package io.ppls.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.client.JobTracker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Say whether jobs are queued, running or done.")
final class StatusCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "ID", description = "Default: every unfinished job.")
  private List<String> ids = new ArrayList<>();

  @Option(names = "--json", description = "Print a JSON array.")
  private boolean json;

  @Mixin private final SettingFlags flags = new SettingFlags();

  StatusCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    List<JobTracker.JobStatus> all;
    try (JobTracker tracker = new JobTracker(flags.forClient(terminal))) {
      all = tracker.status(ids);
    }
    if (json) {
      terminal.out().println(new ObjectMapper().writeValueAsString(all));
    } else if (all.isEmpty()) {
      terminal.out().println("No job is queued or running.");
    } else {
      List<List<String>> rows = new ArrayList<>();
      rows.add(List.of("job", "state", "progress", "worker", "code"));
      for (JobTracker.JobStatus job : all) {
        boolean running = job.state() == JobTracker.State.RUNNING;
        String progress = running ? (int) (100 * job.progress()) + "%" : "";
        rows.add(
            List.of(
                job.jobId(),
                job.state().name(),
                progress,
                requireNonNullElse(job.worker(), ""),
                requireNonNullElse(job.code(), "")));
      }
      terminal.out().print(TextTable.of(rows));
    }
    return Exit.DONE;
  }
}
