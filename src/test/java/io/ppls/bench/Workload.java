package io.ppls.bench;

import io.ppls.testing.Sample;
import java.util.Locale;

/** The six whole fits, on simulated data. With as many folds as rows, it is leave-one-out. */
enum Workload {
  SMALL_ADDITIVE(42, 9, 42, "'maxComponents': 15, " + Workload.SPLINES),
  LARGE_ADDITIVE(20_000, 20, 10, Workload.SPLINES),
  SMOOTH_SPECTRA(200, 700, 200, Workload.SMOOTH),
  PLAIN_LOO(5_000, 500, 5_000, "'scale': false"),
  PLAIN_TALL(100_000, 200, 10, "'scale': false"),
  PLAIN_WIDE(200, 20_000, 10, "'scale': false");

  static final String SMOOTH =
      "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 1, 10, 100, 330, 1e3, 3300, 1e4, 1e5, 1e6]}";
  static final String SPLINES = "'basis': {'type': 'SPLINE', 'extrapolation': 'DECAY'}, " + SMOOTH;

  final int rows;
  final int predictors;
  final int folds;
  final String model;

  Workload(int rows, int predictors, int folds, String model) {
    this.rows = rows;
    this.predictors = predictors;
    this.folds = folds;
    this.model = model;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  boolean isAdditive() {
    return model.contains("SPLINE");
  }

  Sample sample(int rowCount) {
    return isAdditive()
        ? Sample.additive(1, rowCount, predictors)
        : Sample.spectra(1, rowCount, predictors, 2e-3);
  }

  Case toCase() {
    return Case.of(sample(rows), folds, model);
  }
}
