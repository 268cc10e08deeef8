package io.ppls.onnx;

import io.ppls.kernel.Ranks;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A rank is the lowest one, plus the share of each later step that the value has climbed. */
final class RankNodes {
  private RankNodes() {}

  static Tensor apply(Ranks ranks, Tensor rows) {
    double[][] values = ranks.values();
    int steps = Math.max(1, Arrays.stream(values).mapToInt(own -> own.length - 1).max().orElse(0));
    int count = values.length * steps;
    // A predictor with fewer knots than the others is padded with steps that do not rise.
    double[] starts = new double[count];
    double[] widths = Vectors.filled(count, 1);
    double[] rises = new double[count];
    for (int j = 0; j < values.length; j++) {
      for (int k = 0; k < values[j].length - 1; k++) {
        starts[j * steps + k] = values[j][k];
        widths[j * steps + k] = values[j][k + 1] - values[j][k];
        rises[j * steps + k] = ranks.ranks()[j][k + 1] - ranks.ranks()[j][k];
      }
    }
    return rows.pick(IntStream.range(0, count).map(at -> at / steps).toArray())
        .minus(starts)
        .dividedBy(widths)
        .clamped(rows.graph().constant(0), rows.graph().constant(1))
        .times(rises)
        .reshaped(-1, steps)
        .rowSums()
        .reshaped(-1, values.length)
        .plus(Vectors.of(values.length, j -> ranks.ranks()[j][0]));
  }
}
