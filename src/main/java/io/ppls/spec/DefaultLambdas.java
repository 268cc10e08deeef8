package io.ppls.spec;

import io.ppls.avro.Method;
import io.ppls.avro.PenaltyType;
import java.util.List;

/** The grids used when a spec gives none. docs/methods.md has the comparison behind them. */
final class DefaultLambdas {
  private DefaultLambdas() {}

  static List<Double> of(PenaltyType type, Method method) {
    if (type == PenaltyType.NONE) {
      return List.of(0.0);
    }
    if (method == Method.LEAST_SQUARES) {
      return List.of(1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4);
    }
    if (type != PenaltyType.DIFFERENCE) {
      return List.of(0.0, 0.1, 1.0, 10.0, 100.0, 1e3);
    }
    return List.of(0.0, 1.0, 10.0, 100.0, 1e3, 1e4, 1e6);
  }
}
