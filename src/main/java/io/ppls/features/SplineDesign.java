package io.ppls.features;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Predictors;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The B-splines of the predictors. They lie between 0 and 1, so they need no centre, and stay
 * sparse.
 */
public record SplineDesign(Predictors predictors, SplineBasis basis) implements Design {
  private static final int KERNEL_COLUMNS = 96;

  public static SplineDesign over(Predictors predictors, ColumnSummary ranges, Spline.Shape shape) {
    List<Spline> splines =
        IntStream.range(0, predictors.count())
            .mapToObj(j -> new Spline(ranges.minimums()[j], ranges.maximums()[j], shape))
            .toList();
    return new SplineDesign(predictors, new SplineBasis(splines));
  }

  @Override
  public int columns() {
    return predictors.count() * basis.shape().size();
  }

  @Override
  public int nonZerosPerRow() {
    return predictors.count() * basis.shape().support();
  }

  @Override
  public double[] origin() {
    return new double[columns()];
  }

  /** A column that is empty in a fold still carries the rounding of the sums it was taken from. */
  @Override
  public double[] magnitudes(double[] squares) {
    return Vectors.of(squares.length, j -> squares[j] + 1);
  }

  @Override
  public int rowsPerSlab() {
    return 256;
  }

  @Override
  public SplineSlab slab(int[] rows) {
    return new SplineSlab(predictors, basis, rows);
  }

  @Override
  public void scan(int[] rows, Consumer<Slab> visitor, Compute compute) {
    scanSplines(rows, visitor::accept, compute);
  }

  @Override
  public double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute) {
    return rebuild(Matrices.zeros(columns(), columns()), j -> true, rows, visitor, compute);
  }

  /**
   * Like {@link #scanForGram}, but starts from the Gram matrix that other knots gave on the same
   * rows, and overwrites only the blocks of predictors whose knots differ.
   */
  public double[][] scanToMend(
      double[][] gram, SplineBasis other, int[] rows, Consumer<Slab> visitor, Compute compute) {
    IntPredicate moved = j -> !basis.splines().get(j).equals(other.splines().get(j));
    return rebuild(gram, moved, rows, visitor, compute);
  }

  @Override
  public double[][] kernel(Metric metric, Compute compute) {
    int[] rows = predictors.allRows();
    SplineSlab all = slab(rows);
    double[][] kernel = Matrices.zeros(rows.length, rows.length);
    Ranges chunks = Ranges.ofSize(rows.length, KERNEL_COLUMNS);
    compute.forEach(
        chunks.count(),
        chunk -> {
          double[][] weights = all.asColumns(chunks.start(chunk), chunks.end(chunk));
          metric.applyToColumns(weights);
          double[][] part = all.timesColumns(weights);
          for (int row = 0; row < rows.length; row++) {
            System.arraycopy(part[row], 0, kernel[row], chunks.start(chunk), part[row].length);
          }
        });
    return kernel;
  }

  private double[][] rebuild(
      double[][] gram, IntPredicate stale, int[] rows, Consumer<Slab> visitor, Compute compute) {
    int size = basis.shape().size();
    List<Block> blocks = new ArrayList<>();
    for (int first = 0; first < predictors.count(); first++) {
      for (int second = first; second < predictors.count(); second++) {
        if (stale.test(first) || stale.test(second)) {
          blocks.add(new Block(first, second, new double[size * size]));
        }
      }
    }
    scanSplines(
        rows,
        slab -> {
          visitor.accept(slab);
          blocks.forEach(block -> slab.addProducts(block.first, block.second, block.sums));
        },
        compute);
    for (Block block : blocks) {
      for (int i = 0; i < size; i++) {
        System.arraycopy(
            block.sums, i * size, gram[block.first * size + i], block.second * size, size);
      }
    }
    Matrices.mirrorUpper(gram);
    return gram;
  }

  private void scanSplines(int[] rows, Consumer<SplineSlab> visitor, Compute compute) {
    Ranges slabs = Ranges.ofSize(rows.length, rowsPerSlab());
    for (int i = 0; i < slabs.count(); i++) {
      visitor.accept(slab(slabs.slice(i, rows)));
      compute.checkpoint();
    }
  }

  /** The part of the Gram matrix that belongs to one pair of predictors. */
  private record Block(int first, int second, double[] sums) {}
}
