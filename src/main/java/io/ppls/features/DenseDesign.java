package io.ppls.features;

import io.ppls.data.Predictors;
import io.ppls.linalg.GramSum;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.function.Consumer;

/** The predictors less a centre, which keeps large offsets out of every product. */
public record DenseDesign(Predictors predictors, double[] origin) implements Design {
  private static final int SLAB_VALUES = 40_000;

  @Override
  public Basis basis() {
    return new Basis.Linear();
  }

  @Override
  public int columns() {
    return origin.length;
  }

  @Override
  public int nonZerosPerRow() {
    return columns();
  }

  @Override
  public double[] magnitudes(double[] squares) {
    return squares;
  }

  @Override
  public int rowsPerSlab() {
    return Math.max(48, Math.min(240, SLAB_VALUES / columns() / 48 * 48));
  }

  @Override
  public Slab slab(int[] rows) {
    return fill(rows, Matrices.zeros(rows.length, columns()));
  }

  @Override
  public void scan(int[] rows, Consumer<Slab> visitor, Compute compute) {
    scan(rows, rowsPerSlab(), visitor::accept, compute);
  }

  @Override
  public double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute) {
    GramSum gram = new GramSum(columns());
    scan(
        rows,
        Math.max(rowsPerSlab(), 192),
        slab -> {
          visitor.accept(slab);
          gram.add(slab.values, compute);
        },
        compute);
    return gram.finish();
  }

  @Override
  public double[][] kernel(Metric metric, Compute compute) {
    return Products.selfDots(whitenedRows(origin, metric, compute), compute);
  }

  public double[][] whitenedRows(double[] center, Metric metric, Compute compute) {
    double[][] rows = new double[predictors.rowCount()][];
    compute.forEach(
        rows.length,
        i -> {
          rows[i] = predictors.row(i);
          Vectors.subtract(center, rows[i]);
          metric.whiten(rows[i]);
        });
    return rows;
  }

  private void scan(int[] rows, int slabRows, Consumer<DenseSlab> visitor, Compute compute) {
    double[][] buffer = Matrices.zeros(Math.min(slabRows, rows.length), columns());
    for (int from = 0; from < rows.length; from += slabRows) {
      int[] some = Arrays.copyOfRange(rows, from, Math.min(from + slabRows, rows.length));
      visitor.accept(fill(some, Arrays.copyOf(buffer, some.length)));
      compute.checkpoint();
    }
  }

  private DenseSlab fill(int[] rows, double[][] values) {
    for (int i = 0; i < rows.length; i++) {
      predictors.copyRow(rows[i], values[i]);
      Vectors.subtract(origin, values[i]);
    }
    return new DenseSlab(rows, values);
  }

  private record DenseSlab(int[] rows, double[][] values) implements Slab {
    @Override
    public double[][] times(double[][] vectors, Compute compute) {
      return Products.dots(vectors, values, compute);
    }

    @Override
    public void addTransposeTimes(double[][] weights, double[][] out, Compute compute) {
      Products.add(weights, values, out, compute);
    }

    @Override
    public void addSquares(double[] out) {
      for (double[] row : values) {
        Vectors.addSquares(1, row, out);
      }
    }
  }
}
