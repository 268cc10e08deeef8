package io.ppls.design;

import io.ppls.data.Category;
import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Rounding;
import io.ppls.linalg.GramSum;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The centred predictors and indicators. Centring keeps large offsets out of every product.
 *
 * @param nearlyConstant the columns that vary only by rounding error, which is removed from them
 */
record DenseDesign(Dataset data, Terms terms, double[] origin, int[] nearlyConstant)
    implements Design {
  private static final int SLAB_VALUES = 40_000;
  private static final int LEAST_GRAM_ROWS = 192;

  record Costs(int columns) implements DesignCosts {
    @Override
    public int nonZerosPerRow() {
      return columns;
    }

    @Override
    public double multiplyAdd(double together) {
      return DesignCosts.dense(together);
    }

    @Override
    public double innerProducts(int rows, double penaltyValues) {
      return (rows / 2.0 + 16) * columns + penaltyValues * SCALAR;
    }

    @Override
    public double valuesPerRow() {
      return columns + 4.0;
    }

    /** For a Gram matrix, the rows are also transposed. */
    @Override
    public double slabValues(int rows, boolean forGram) {
      int slabRows = forGram ? Math.max(slabRows(columns), LEAST_GRAM_ROWS) : slabRows(columns);
      return Math.min(rows, slabRows) * valuesPerRow() * (forGram ? 2 : 1);
    }

    @Override
    public double productValues(int rows, double vectors) {
      return 2 * vectors * (Math.min(rows, slabRows(columns)) + 4);
    }

    @Override
    public double innerProductValues(int rows, int threads) {
      return rows * valuesPerRow();
    }
  }

  /** The summary must be that of the training rows. */
  static DenseDesign of(Dataset data, Terms terms, ColumnSummary summary) {
    double[] origin =
        Stream.concat(
                Stream.of(summary.means()), terms.categories().stream().map(Indicators::shares))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] nearlyConstant =
        IntStream.range(0, terms.predictors())
            .filter(j -> summary.minimums()[j] < summary.maximums()[j] && summary.isConstant(j))
            .toArray();
    return new DenseDesign(data, terms, origin, nearlyConstant);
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
  public double[] magnitudes(double[] squares, double meanWeight) {
    return squares;
  }

  @Override
  public boolean isBounded(int column) {
    return false;
  }

  @Override
  public OptionalDouble constantIn(int column, Fold fold) {
    IntToDoubleFunction values =
        column < terms.predictors()
            ? row -> data.predictors().get(row, column)
            : Columns.indicator(data, column - terms.predictors());
    return Columns.constantIn(values, fold).stream().map(value -> value - origin[column]).findAny();
  }

  @Override
  public Predicate<Fold> relearners() {
    return fold -> false;
  }

  @Override
  public int rowsPerSlab() {
    return slabRows(columns());
  }

  @Override
  public Slab slab(int[] rows) {
    return fill(rows, Matrices.zeros(rows.length, columns()));
  }

  @Override
  public double[] row(int row) {
    double[] values = new double[columns()];
    fill(row, values);
    return values;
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
        Math.max(rowsPerSlab(), LEAST_GRAM_ROWS),
        slab -> {
          visitor.accept(slab);
          for (int i = 0; !data.weights().isUniform() && i < slab.rows.length; i++) {
            Vectors.scale(Math.sqrt(data.weights().of(slab.rows[i])), slab.values[i]);
          }
          gram.add(slab.values, compute);
        },
        compute);
    return gram.finish();
  }

  /** Other training rows have other means, which change every entry of the Gram matrix. */
  @Override
  public boolean resembles(Design other) {
    return false;
  }

  @Override
  public double[][] scanToUpdateGram(
      double[][] gram, Design other, int[] rows, Consumer<Slab> visitor, Compute compute) {
    return scanForGram(rows, visitor, compute);
  }

  @Override
  public double[][] innerProducts(Metric metric, Compute compute) {
    return Products.selfDots(whitenedRows(new double[0], metric, compute), compute);
  }

  private static int slabRows(int columns) {
    return Math.max(48, Math.min(240, SLAB_VALUES / columns / 48 * 48));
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
      fill(rows[i], values[i]);
    }
    return new DenseSlab(rows, values);
  }

  private void fill(int row, double[] values) {
    data.predictors().copyRow(row, values);
    for (int j : nearlyConstant) {
      values[j] = Rounding.separates(origin[j], values[j]) ? values[j] : origin[j];
    }
    for (int c = 0, offset = terms.predictors(); offset < values.length; c++) {
      Category category = data.categories().get(c);
      Arrays.fill(values, offset, offset + category.levels().size(), 0);
      values[offset + category.codes()[row]] = 1;
      offset += category.levels().size();
    }
    Vectors.subtract(origin, values);
  }

  private record DenseSlab(int[] rows, double[][] values) implements Slab {
    @Override
    public double[][] times(double[][] vectors, Compute compute) {
      return Products.dots(vectors, values, compute);
    }

    @Override
    public void addTransposeTimes(double[][] factors, double[][] out, Compute compute) {
      Products.add(factors, values, out, compute);
    }

    @Override
    public void addSquares(double[] weights, double[] out) {
      for (int i = 0; i < values.length; i++) {
        Vectors.addSquares(weights[i], values[i], out);
      }
    }
  }
}
