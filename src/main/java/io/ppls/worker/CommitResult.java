package io.ppls.worker;

/** How an attempt to commit ended. */
enum CommitResult {
  COMMITTED,
  /** Nothing was committed, and it will be tried again. */
  POSTPONED,
  /** A topic refused a record that has since been made smaller, so the next try should succeed. */
  SHRUNK,
  /** Only the broker's offsets can tell whether the transaction was committed. */
  IN_DOUBT,
  /** The jobs topic has been deleted and created again since the ledgers were opened. */
  OTHER_TOPIC
}
