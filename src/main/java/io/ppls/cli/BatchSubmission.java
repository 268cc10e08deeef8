package io.ppls.cli;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.Failure;
import io.ppls.avro.FitResult;
import io.ppls.client.JobSender;
import io.ppls.client.ResultFinder;
import io.ppls.client.Ticket;
import io.ppls.cluster.Settings;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.TopicPartition;

/** Checks all the jobs of a batch, and only then sends them. */
record BatchSubmission(Drafter drafter, DeliveryFlags flags, Settings settings, Terminal terminal) {
  /** Checked jobs may take a quarter of the heap. The rest are read again when they are sent. */
  private static final int KEPT_SHARE = 4;

  /** Reads and checks one job. */
  interface Drafter {
    JobDraft draft(BatchFile.Entry entry) throws IOException;
  }

  int run(List<BatchFile.Entry> entries, WaitFlags waiting, boolean json) throws IOException {
    Deque<JobDraft> kept = check(entries);
    try (JobSender sender = new JobSender(settings);
        ResultFinder finder = waiting.waits() ? new ResultFinder(settings) : null) {
      Map<TopicPartition, Long> mark = finder == null ? Map.of() : finder.mark();
      List<Ticket> tickets = new ArrayList<>();
      for (BatchFile.Entry entry : entries) {
        JobDraft draft = kept.isEmpty() ? drafter.draft(entry) : kept.remove();
        Ticket ticket;
        try {
          ticket = sender.send(draft.job(), draft.format(), flags.delivery());
        } catch (JobException | UsageException | UnavailableException refused) {
          terminal.error("Line " + entry.number() + " was not sent. " + refused.getMessage());
          continue;
        }
        tickets.add(ticket);
        DeliveryFlags.note(ticket, terminal);
        if (finder == null) {
          terminal.out().println(flags.idLine(ticket, json));
        }
      }
      int status = finder == null ? Exit.DONE : await(finder, tickets, mark, waiting, json);
      return tickets.size() < entries.size() ? Exit.USAGE : status;
    }
  }

  private Deque<JobDraft> check(List<BatchFile.Entry> entries) throws IOException {
    Deque<JobDraft> kept = new ArrayDeque<>();
    Set<String> warned = new HashSet<>();
    long room = Runtime.getRuntime().maxMemory() / KEPT_SHARE;
    for (BatchFile.Entry entry : entries) {
      try {
        JobDraft draft = drafter.draft(entry);
        draft.warnings().stream()
            .map(warning -> quote(entry.data()) + ": " + FlagWords.of(warning.message()))
            .filter(warned::add)
            .forEach(terminal::warn);
        room -= requireNonNull(draft.job().getData().getPacked()).remaining();
        if (room > 0) {
          kept.add(draft);
        }
      } catch (JobException | UsageException fault) {
        throw BatchFile.fault(entry.number(), String.valueOf(fault.getMessage()));
      }
    }
    return kept;
  }

  private int await(
      ResultFinder finder,
      List<Ticket> tickets,
      Map<TopicPartition, Long> mark,
      WaitFlags waiting,
      boolean json) {
    terminal.note(
        "Sent %s; waiting for the results.",
        Numbers.count(tickets.stream().filter(Ticket::wasSent).count(), "job"));
    AtomicBoolean failed = new AtomicBoolean();
    boolean all =
        WaitFlags.withResumeHint(
            "ID",
            terminal,
            () ->
                finder.awaitAll(
                    tickets,
                    mark,
                    waiting.timeout(),
                    result -> {
                      failed.compareAndSet(false, result.getError() != null);
                      print(result, json);
                    }));
    if (!all) {
      terminal.error("Some jobs have no result yet. See 'ppls status'.");
    }
    return all && !failed.get() ? Exit.DONE : Exit.FAILED;
  }

  private void print(FitResult result, boolean json) {
    Failure error = result.getError();
    if (json) {
      try {
        PlainJson.write(result, terminal.out());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      terminal.out().println();
    } else {
      String reason = error == null ? "" : "  " + error.getMessage() + " [" + error.getCode() + "]";
      terminal.print("%s  %s%s", result.getJobId(), result.getStatus(), reason);
    }
    terminal.out().flush();
  }
}
