package io.ppls.cli;

import io.ppls.client.Recovery;
import io.ppls.error.Names;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description =
        "After a hanging transaction was aborted, publish its results again. See docs/guarantee.md.")
final class RecoverCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Mixin private final SettingFlags flags = new SettingFlags();

  RecoverCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    for (Map.Entry<String, List<String>> topic :
        new Recovery(flags.forClient(terminal)).run().entrySet()) {
      List<String> ids = topic.getValue();
      String outcome = ids.isEmpty() ? "nothing is missing" : "published " + Names.some(ids);
      terminal.print("%s: %s", topic.getKey(), outcome);
    }
    return Exit.DONE;
  }
}
