package io.ppls.solver;

import io.ppls.design.Blocks;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps only the block of each PLS weight vector that has the largest mean squared weight.
 *
 * @param metrics [trial]: they give the scales on which weights are compared
 */
public record BlockSelection(Blocks blocks, List<Metric> metrics) implements DirectionRule {
  /** Keeps rounding from choosing between duplicate predictors. */
  private static final double MARGIN = 1 + 1e-10;

  @Override
  public List<ProposedDirection> propose(Space space, List<ComponentPath> paths, Compute compute) {
    List<ProposedDirection> proposals = DirectionRule.pls().propose(space, paths, compute);
    for (ProposedDirection proposal : proposals) {
      double[] weights = proposal.direction();
      int kept = heaviestBlock(weights, metrics.get(proposal.path().trial()));
      Arrays.fill(weights, 0, blocks.start(kept), 0);
      Arrays.fill(weights, blocks.end(kept), weights.length, 0);
    }
    return proposals;
  }

  private int heaviestBlock(double[] weights, Metric metric) {
    double[] scaled = weights.clone();
    metric.multiplyByScales(scaled);
    Vectors.multiply(scaled, scaled);
    double[] sums = blocks.sums(scaled);
    int heaviest = 0;
    for (int block = 1; block < sums.length; block++) {
      if (sums[block] / blocks.size(block) > MARGIN * sums[heaviest] / blocks.size(heaviest)) {
        heaviest = block;
      }
    }
    return heaviest;
  }
}
