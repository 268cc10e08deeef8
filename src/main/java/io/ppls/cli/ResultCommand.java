package io.ppls.cli;

import io.ppls.avro.FitResult;
import io.ppls.client.ResultFinder;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Read the result of the last job sent under an id. If it has none yet, --wait waits for it; otherwise you get the newest, with a warning.")
final class ResultCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "ID", description = "The job's id, as submit printed it.")
  private String jobId = "";

  @Mixin private final WaitFlags waiting = new WaitFlags();
  @Mixin private final ResultFlags output = new ResultFlags();
  @Mixin private final SettingFlags flags = new SettingFlags();

  ResultCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    output.check(List.of());
    try (ResultFinder finder = new ResultFinder(flags.forClient(terminal))) {
      Optional<FitResult> result =
          waiting.waits()
              ? WaitFlags.withResumeHint(
                  jobId, terminal, () -> finder.awaitLast(jobId, waiting.timeout()))
              : finder.newest(jobId, terminal::warn);
      return result.isPresent()
          ? output.deliver(result.get(), terminal)
          : WaitFlags.noResult(jobId, terminal);
    }
  }
}
