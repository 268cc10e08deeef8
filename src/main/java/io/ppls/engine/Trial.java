package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.features.Metric;
import io.ppls.linalg.BandMatrix;
import org.jspecify.annotations.Nullable;

/**
 * One fold at one lambda.
 *
 * @param penalty K; null if lambda * K is zero
 * @param responseWeights how much say each response has in a component
 */
record Trial(
    Training training,
    int lambdaIndex,
    double lambda,
    @Nullable BandMatrix penalty,
    Metric metric,
    double[] responseWeights) {

  Fold fold() {
    return training.fold;
  }
}
