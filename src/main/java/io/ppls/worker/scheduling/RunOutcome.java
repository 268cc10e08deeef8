package io.ppls.worker.scheduling;

/** How one run of a task ended. */
public sealed interface RunOutcome {
  /** The job has its result, which may be a failure. */
  record Finished(Publication publication) implements RunOutcome {}

  /** The job must start again with more memory. */
  record NeedsMemory(long bytes) implements RunOutcome {}

  /** A data host or the registry was unavailable. */
  record RetryLater() implements RunOutcome {}

  /** The job stopped because its task was dropped, or must wait for a slot. */
  record Stopped() implements RunOutcome {}
}
