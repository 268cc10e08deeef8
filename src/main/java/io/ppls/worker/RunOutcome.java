package io.ppls.worker;

/** How one run of a task ended. */
sealed interface RunOutcome {
  /** It has its result, good or bad. */
  record Finished(Publication publication) implements RunOutcome {}

  /** It must start again with more memory. */
  record NeedsMemory(long bytes) implements RunOutcome {}

  /** A data host or the registry was away. */
  record Setback() implements RunOutcome {}

  /** It is long, and must wait for other long jobs. */
  record Deferred() implements RunOutcome {}

  /** Its partition was taken away, or the worker is stopping. */
  record Cancelled() implements RunOutcome {}
}
