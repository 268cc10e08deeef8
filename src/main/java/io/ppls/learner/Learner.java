package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.model.Model;
import io.ppls.pool.Compute;

/**
 * Learns a model from the rows that it is given, and from no others. So whatever wraps a learner
 * can hand it a {@link Dataset#subset} and test it on the rest.
 */
public interface Learner {
  Model learn(Dataset data, Compute compute);
}
