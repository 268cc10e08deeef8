package io.ppls.design;

import io.ppls.data.Dataset;
import java.util.Arrays;
import java.util.List;

/**
 * One dummy column per level of a category. The input is a level's position. Any other number, and
 * a level without training rows, is treated as the training average.
 *
 * @param shares [level]: the level's share of the training rows' weight
 */
public record Indicators(String name, List<String> levels, double[] shares) implements Term {
  public Indicators {
    levels = List.copyOf(levels);
  }

  public static List<Indicators> of(Dataset data, int[] trainingRows) {
    if (data.categories().isEmpty()) {
      return List.of();
    }
    double[] weights = new double[data.rowCount()];
    for (int row : trainingRows) {
      weights[row] = data.weights().of(row);
    }
    return data.categories().stream()
        .map(
            category ->
                new Indicators(category.name(), category.levels(), category.shares(weights)))
        .toList();
  }

  public boolean wasSeen(int level) {
    return level >= 0 && level < size() && shares[level] > 0;
  }

  @Override
  public int size() {
    return shares.length;
  }

  @Override
  public int support() {
    return 1;
  }

  /** This is only called for a dataset's own rows, which always have a level. */
  @Override
  public void evaluate(double[] points, int[] firsts, double[] values) {
    Arrays.setAll(firsts, i -> (int) points[i]);
    Arrays.fill(values, 1);
  }

  @Override
  public void expand(double point, double[] row, int offset) {
    if (wasSeen((int) point)) {
      row[offset + (int) point] = 1;
    } else {
      System.arraycopy(shares, 0, row, offset, size());
    }
  }

  @Override
  public boolean matches(Term other) {
    return true;
  }
}
