package io.ppls.engine;

import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.solver.Space;
import org.jspecify.annotations.Nullable;

/**
 * One fold at one lambda.
 *
 * @param penalty K, or null if lambda * K is zero
 * @param responseScales [response]: what each is divided by when components are chosen
 */
record Trial(
    Training training,
    int lambdaIndex,
    double lambda,
    @Nullable BandMatrix penalty,
    Metric metric,
    double[] responseScales) {
  Space.Start start(double[][] residuals) {
    double[] squares = training.total.responses().squares();
    return new Space.Start(
        residuals,
        Vectors.of(squares.length, r -> 1 / responseScales[r]),
        Vectors.of(squares.length, r -> Math.sqrt(squares[r])));
  }
}
