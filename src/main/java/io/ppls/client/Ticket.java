package io.ppls.client;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A job whose result can be awaited: one just sent, or one that already had the id. */
public final class Ticket {
  private final Receipt receipt;
  private final @Nullable LastJob found;

  private Ticket(Receipt receipt, @Nullable LastJob found) {
    this.receipt = receipt;
    this.found = found;
  }

  static Ticket sent(Receipt receipt) {
    return new Ticket(receipt, null);
  }

  static Ticket found(LastJob job) {
    return new Ticket(job.receipt(), job);
  }

  public Receipt receipt() {
    return receipt;
  }

  /** False if nothing was sent, because this job already had the id. */
  public boolean wasSent() {
    return found == null;
  }

  /** Present if the job had written its result when it was found. */
  Optional<LastJob.Finished> finished() {
    return found instanceof LastJob.Finished job ? Optional.of(job) : Optional.empty();
  }
}
