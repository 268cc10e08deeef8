package io.ppls.cli;

import static java.util.Objects.requireNonNullElse;

import io.ppls.client.DeadLetters;
import io.ppls.client.JobSender;
import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.Settings;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "List the dead letters, or send some to the jobs topic again.",
    footer = {
      "",
      "A replayed record is a new job with a result of its own. Its dead letter stays listed."
    })
final class DeadLettersCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(
      names = "--replay",
      paramLabel = "ID",
      split = ",",
      description = "Replay these, by the ids in the list (such as 0@17).")
  private @Nullable Set<String> ids;

  @Option(names = "--replay-all", description = "Replay every one.")
  private boolean replaysAll;

  @Mixin private final SettingFlags flags = new SettingFlags();

  DeadLettersCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (ids != null && replaysAll) {
      throw new UsageException("Give --replay or --replay-all, not both.");
    }
    Settings settings = flags.forClient(terminal);
    try (DeadLetters letters = new DeadLetters(settings)) {
      return ids == null && !replaysAll ? list(letters) : replay(letters, settings);
    }
  }

  private int list(DeadLetters letters) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("id", "time", "key", "origin", "code", "message"));
    letters.forEach(
        letter ->
            rows.add(
                List.of(
                    letter.id(),
                    Instant.ofEpochSecond(letter.record().timestamp() / 1000).toString(),
                    Names.shorten(letter.key()),
                    letter.origin(),
                    letter.header(DeadLetterHeaders.CODE),
                    letter.header(DeadLetterHeaders.MESSAGE))));
    if (rows.size() == 1) {
      terminal.err().println("There are no dead letters.");
    } else {
      terminal.out().print(TextTable.of(rows));
    }
    return Exit.DONE;
  }

  /**
   * Checks every id before it sends anything, so that the command can be corrected and run again.
   */
  private int replay(DeadLetters letters, Settings settings) {
    Set<String> unknown = new TreeSet<>(requireNonNullElse(ids, Set.of()));
    if (ids != null) {
      letters.forEach(letter -> unknown.remove(letter.id()));
    }
    if (!unknown.isEmpty()) {
      throw new UsageException(
          "There is no dead letter %s. Run 'ppls dead-letters' for the ids.",
          Names.some(List.copyOf(unknown)));
    }
    List<String> skipped = new ArrayList<>();
    try (JobSender sender = new JobSender(settings)) {
      letters.forEach(
          letter -> {
            if (ids != null && !ids.contains(letter.id())) {
              return;
            }
            if (letter.isWhole()) {
              letters.replay(letter, sender);
              terminal.out().println("Replayed " + letter.id());
            } else {
              skipped.add(letter.id());
              String warning = "%s was too large to copy, and is only at %s. Send the job again.";
              terminal.warn(warning.formatted(letter.id(), letter.origin()));
            }
          });
    }
    return skipped.isEmpty() ? Exit.DONE : Exit.FAILED;
  }
}
