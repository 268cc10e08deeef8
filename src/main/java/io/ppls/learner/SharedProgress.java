package io.ppls.learner;

import io.ppls.linalg.Vectors;
import java.util.function.DoubleConsumer;

/** Reports the progress of several equal runs, which may go on side by side, as one. */
final class SharedProgress {
  private final double[] shares;
  private final DoubleConsumer whole;

  SharedProgress(int runs, DoubleConsumer whole) {
    this.shares = new double[runs];
    this.whole = whole;
  }

  DoubleConsumer of(int run) {
    return share -> report(run, share);
  }

  private synchronized void report(int run, double share) {
    shares[run] = share;
    whole.accept(Vectors.sum(shares) / shares.length);
  }
}
