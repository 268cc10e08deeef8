package io.ppls.bench;

import io.ppls.testing.Sample;
import java.util.Locale;

/** The whole fits, on simulated data. With as many folds as rows, it is leave-one-out. */
enum Workload {
  SMALL_ADDITIVE(42, 9, 42, "'maxComponents': 15, " + Workload.SPLINES),
  LARGE_ADDITIVE(20_000, 20, 10, Workload.SPLINES),
  SMOOTH_SPECTRA(200, 700, 200, Workload.SMOOTH),
  PLAIN_LOO(5_000, 500, 5_000, "'scale': false"),
  PLAIN_TALL(100_000, 200, 10, "'scale': false"),
  PLAIN_WIDE(200, 20_000, 10, "'scale': false"),
  SCALED_LOO(200, 700, 200, "'scale': true"),
  MSC_LOO(200, 700, 200, "'preprocessing': [{'type': 'MSC'}]"),
  SCALED_KERNEL(1_000, 100, 10, "'scale': true, 'basis': {'type': 'GAUSSIAN_KERNEL'}"),
  WIDE_RIDGE(
      200,
      20_000,
      10,
      "'method': 'LEAST_SQUARES', 'penalty': {'type': 'DIFFERENCE', 'lambdas': [1, 1e4]}");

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

  /** Whether ikpls can fit this workload's model. */
  boolean hasPeer() {
    return this != SCALED_KERNEL && this != WIDE_RIDGE;
  }

  /** What each fold learns before its fit, as peers.py names it. */
  String learned() {
    return this == SCALED_LOO ? "scale" : this == MSC_LOO ? "msc" : "nothing";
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
