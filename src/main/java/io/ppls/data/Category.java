package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.List;

/**
 * A categorical column. A subset keeps all the levels, even those that it has no row of.
 *
 * @param codes [row]: the position of the row's level in {@code levels}
 */
public record Category(String name, List<String> levels, int[] codes) {
  public Category {
    levels = List.copyOf(levels);
  }

  /** [level]: the level's share of the total weight, given one weight per row. */
  public double[] shares(double[] weights) {
    double[] shares = new double[levels.size()];
    for (int row = 0; row < codes.length; row++) {
      shares[codes[row]] += weights[row];
    }
    Vectors.scale(1 / Vectors.sum(shares), shares);
    return shares;
  }

  Category subset(int[] rows) {
    return new Category(name, levels, Dataset.pick(codes, rows));
  }
}
