package io.ppls.preprocessing;

import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.DifferencePenalty;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Subtracts a smooth curve that runs below the peaks: asymmetric least squares (Eilers and Boelens
 * 2005). Each round smooths the row, with little weight on the points above the last round's curve.
 */
record AlsBaseline(BandMatrix roughness, double smoothness, double asymmetry)
    implements Preprocessor.Stateless {
  private static final StepType.Option SMOOTHNESS = new StepType.Option("smoothness", 1e5);
  private static final StepType.Option ASYMMETRY = new StepType.Option("asymmetry", 0.01);
  static final List<StepType.Option> OPTIONS = List.of(SMOOTHNESS, ASYMMETRY);
  private static final int ROUNDS = 10;

  static AlsBaseline of(Step step, int width) {
    step.requireWidth(width, 4);
    return new AlsBaseline(
        DifferencePenalty.of(2, width, new double[] {1}),
        step.number(SMOOTHNESS, 1e-3, 1e10),
        step.number(ASYMMETRY, 1e-4, 0.5));
  }

  @Override
  public double work() {
    return ROUNDS * 2000;
  }

  @Override
  public String remedy() {
    return "Lower preprocessing.smoothness.";
  }

  @Override
  public void apply(double[] row) {
    // The baseline would absorb any offset, so removing the mean only preserves precision.
    Vectors.shift(-Vectors.mean(row), row);
    double[] weights = Vectors.filled(row.length, 1);
    double[] baseline = smooth(row, weights);
    for (int round = 1; round < ROUNDS && reweigh(row, baseline, weights); round++) {
      baseline = smooth(row, weights);
    }
    Vectors.subtract(baseline, row);
  }

  private double[] smooth(double[] row, double[] weights) {
    Optional<BandCholesky> factor =
        BandCholesky.ofDiagonalPlus(weights, smoothness, roughness, () -> {});
    if (factor.isEmpty()) {
      return Vectors.filled(row.length, Double.NaN);
    }
    double[] curve = row.clone();
    Vectors.multiply(weights, curve);
    factor.get().solveLower(curve);
    factor.get().solveUpper(curve);
    return curve;
  }

  /** Returns whether any weight changed. */
  private boolean reweigh(double[] row, double[] baseline, double[] weights) {
    double[] before = weights.clone();
    Arrays.setAll(weights, j -> row[j] > baseline[j] ? asymmetry : 1 - asymmetry);
    return !Arrays.equals(before, weights);
  }
}
