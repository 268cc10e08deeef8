package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.pool.Compute;
import java.util.function.DoubleConsumer;

/**
 * Learns a model from the rows that it is given, and from no others. So a learner can wrap another,
 * hand it a {@link Dataset#subset}, and test it on the rest.
 */
public interface Learner {
  /**
   * Sizes a fit without doing any of its arithmetic, or throws a JobException.
   *
   * @param folds those on which the learner makes its choices
   */
  Plan plan(Dataset data, Folds folds);

  /** A quicker learner that tries only what one of its earlier fits chose. */
  default Learner narrowedTo(Choice choice) {
    return this;
  }

  /** A fit that is ready to run. */
  interface Plan {
    /** The estimated time, in multiply-adds. */
    double work();

    /** An upper estimate of the heap for the fit and its diagnosis, besides the table. */
    double bytes(int threads);

    /** The progress is told the share of the work that is done, by one thread at a time. */
    Fit run(Compute compute, DoubleConsumer progress);
  }
}
