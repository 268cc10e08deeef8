package io.ppls.cli;

import static io.ppls.error.Names.quote;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ppls.client.Delivery;
import io.ppls.client.Ticket;
import picocli.CommandLine.Option;

/** How jobs are sent, and what is said of each. */
final class DeliveryFlags {
  @Option(
      names = "--once",
      description = "Send nothing if that id is queued, running or has succeeded. Safe to retry.")
  private boolean once;

  @Option(
      names = "--priority",
      paramLabel = "N",
      description = "Among a worker's jobs, a higher N starts first. Default: 0.")
  private int priority;

  Delivery delivery() {
    return new Delivery(priority, once);
  }

  /** Says if nothing was sent. */
  static void note(Ticket ticket, Terminal terminal) {
    if (!ticket.wasSent()) {
      terminal.note(
          "Job %s was sent before, so nothing was sent now.", quote(ticket.receipt().jobId()));
    }
  }

  /** The line of output for a job that is not waited for. */
  String idLine(Ticket ticket, boolean json) {
    String id = ticket.receipt().jobId();
    if (!json) {
      return id;
    }
    ObjectNode line = JsonNodeFactory.instance.objectNode().put("jobId", id);
    return (once ? line.put("sent", ticket.wasSent()) : line).toString();
  }
}
