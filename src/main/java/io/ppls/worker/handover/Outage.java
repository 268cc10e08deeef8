package io.ppls.worker.handover;

import io.ppls.cluster.Causes;
import org.slf4j.Logger;

/** Logs when something that is tried every second starts to fail, and when it works again. */
final class Outage {
  private final Logger log;
  private final String activity;
  private final String consequence;
  private boolean failing;

  Outage(Logger log, String activity, String consequence) {
    this.log = log;
    this.activity = activity;
    this.consequence = consequence;
  }

  void failed(Throwable fault) {
    if (!failing) {
      log.warn("Cannot {}, so {}: {}", activity, consequence, Causes.describe(fault));
    }
    failing = true;
  }

  void succeeded() {
    if (failing) {
      log.info("Can {} again", activity);
    }
    failing = false;
  }
}
