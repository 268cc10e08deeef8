package io.ppls.features;

import io.ppls.linalg.Matrices;
import io.ppls.pool.Compute;
import java.util.List;

/** Each predictor's B-splines in turn. */
public record SplineBasis(List<Spline> splines) implements Basis {
  public SplineBasis {
    splines = List.copyOf(splines);
  }

  public Spline.Shape shape() {
    return splines.get(0).shape();
  }

  @Override
  public double[][] expand(double[][] rows, Compute compute) {
    int size = shape().size();
    double[] values = new double[shape().support()];
    double[][] design = Matrices.zeros(rows.length, splines.size() * size);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < splines.size(); j++) {
        int first = splines.get(j).evaluate(rows[i][j], values);
        System.arraycopy(values, 0, design[i], j * size + first, values.length);
      }
    }
    return design;
  }
}
