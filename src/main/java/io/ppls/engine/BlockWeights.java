package io.ppls.engine;

import io.ppls.features.Metric;
import java.util.Arrays;
import java.util.List;

/** Block selection: a weight vector keeps only the predictor with the largest squared weights. */
record BlockWeights(int blockSize) implements Weights {
  @Override
  public List<Candidate> propose(Form form, List<Trajectory> paths) {
    List<Candidate> candidates = Weights.nipals(form, paths);
    for (Candidate candidate : candidates) {
      double[] weights = candidate.direction();
      int from = heaviestBlock(weights, candidate.path().trial.metric()) * blockSize;
      Arrays.fill(weights, 0, from, 0);
      Arrays.fill(weights, from + blockSize, weights.length, 0);
    }
    return candidates;
  }

  private int heaviestBlock(double[] weights, Metric metric) {
    double[] scaled = weights.clone();
    metric.multiplyByScales(scaled);
    double[] squares = new double[weights.length / blockSize];
    for (int j = 0; j < scaled.length; j++) {
      squares[j / blockSize] += scaled[j] * scaled[j];
    }
    int heaviest = 0;
    for (int block = 1; block < squares.length; block++) {
      // The margin keeps rounding from choosing between duplicate predictors.
      heaviest = squares[block] > squares[heaviest] * (1 + 1e-10) ? block : heaviest;
    }
    return heaviest;
  }
}
