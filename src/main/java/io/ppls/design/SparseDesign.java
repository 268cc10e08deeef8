package io.ppls.design;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Splines and indicators. They lie between 0 and 1, so they need no centring and stay sparse. */
final class SparseDesign implements Design {
  private static final int SLAB_ROWS = 256;

  /** Inner products are computed for this many rows at a time. */
  private static final int CHUNK = 96;

  record Costs(int columns, int nonZerosPerRow, int terms) implements DesignCosts {
    @Override
    public double multiplyAdd(double together) {
      return SCALAR;
    }

    @Override
    public double innerProducts(int rows, double penaltyValues) {
      return (double) rows * nonZerosPerRow * STREAMED + (2 * penaltyValues + columns) * PACKED;
    }

    @Override
    public double valuesPerRow() {
      return nonZerosPerRow + terms / 2.0 + 1;
    }

    /** A Gram matrix needs a second copy of its upper blocks, in which they are summed. */
    @Override
    public double slabValues(int rows, boolean forGram) {
      return Math.min(rows, SLAB_ROWS) * (valuesPerRow() + 2 * terms + 4)
          + (forGram
              ? (double) columns * (columns + (double) columns / terms) / 2 + 4.0 * terms * terms
              : 0);
    }

    /** The vectors are transposed first if there are many. */
    @Override
    public double productValues(int rows, double vectors) {
      return (vectors + 4) * (2 * Math.min(rows, SLAB_ROWS) + columns);
    }

    @Override
    public double innerProductValues(int rows, int threads) {
      return rows * (valuesPerRow() + 2 * terms + 4)
          + (double) Math.min(threads, rows / CHUNK + 1) * (CHUNK + 4) * (columns + rows);
    }
  }

  private final Dataset data;
  private final Terms terms;
  private final List<Term> termList;

  /** [term]: its first column. One more entry holds the number of columns. */
  private final int[] starts;

  /** Null until inner products need it. Each lambda needs it again. */
  private volatile @Nullable SparseSlab allRows;

  SparseDesign(Dataset data, Terms terms) {
    this.data = data;
    this.terms = terms;
    this.termList = terms.expanding();
    this.starts = new int[termList.size() + 1];
    for (int t = 0; t < termList.size(); t++) {
      starts[t + 1] = starts[t] + termList.get(t).size();
    }
  }

  @Override
  public Dataset data() {
    return data;
  }

  @Override
  public Terms terms() {
    return terms;
  }

  @Override
  public int columns() {
    return starts[termList.size()];
  }

  @Override
  public int nonZerosPerRow() {
    return termList.stream().mapToInt(Term::support).sum();
  }

  @Override
  public double[] origin() {
    return new double[columns()];
  }

  /** A column that is empty in a fold still carries the rounding of the sums it was taken from. */
  @Override
  public double[] magnitudes(double[] squares, double meanWeight) {
    return Vectors.of(squares.length, j -> squares[j] + meanWeight);
  }

  /** Indicators are left out, so that a fold still checks whether it lacks a level. */
  @Override
  public boolean isBounded(int column) {
    return column < starts[terms.predictors()];
  }

  @Override
  public OptionalDouble constantIn(int column, Fold fold) {
    return Columns.constantIn(Columns.indicator(data, column - starts[terms.predictors()]), fold);
  }

  /** Any row can move a quantile. Even knots move only if a fold holds out a minimum or maximum. */
  @Override
  public Predicate<Fold> relearners() {
    if (terms.splines().stream()
        .anyMatch(spline -> spline.shape().spacing() == Spline.Spacing.QUANTILES)) {
      return fold -> !fold.isRefit();
    }
    List<int[]> ends = rowsAtExtremes();
    return fold -> ends.stream().anyMatch(rows -> holdsOutAll(fold, rows));
  }

  @Override
  public int rowsPerSlab() {
    return SLAB_ROWS;
  }

  @Override
  public SparseSlab slab(int[] rows) {
    return new SparseSlab(rows, termList, starts, data.inputsByColumn(rows));
  }

  @Override
  public double[] row(int row) {
    return slab(new int[] {row}).row(0);
  }

  @Override
  public void scan(int[] rows, Consumer<Slab> visitor, Compute compute) {
    scanSparse(rows, visitor::accept, compute);
  }

  @Override
  public double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute) {
    return rebuild(Matrices.zeros(columns(), columns()), term -> true, rows, visitor, compute);
  }

  @Override
  public boolean resembles(Design other) {
    return !IntStream.range(0, termList.size()).allMatch(differsFrom(other));
  }

  @Override
  public double[][] scanToUpdateGram(
      double[][] gram, Design other, int[] rows, Consumer<Slab> visitor, Compute compute) {
    return rebuild(gram, differsFrom(other), rows, visitor, compute);
  }

  @Override
  public double[][] innerProducts(Metric metric, Compute compute) {
    int rows = data.rowCount();
    SparseSlab known = allRows;
    SparseSlab all = known != null ? known : slab(data.allRows());
    allRows = all;
    if (rows <= CHUNK) {
      return innerProducts(all, 0, rows, metric);
    }
    double[][] products = Matrices.zeros(rows, rows);
    Ranges chunks = Ranges.ofSize(rows, CHUNK);
    compute.forEach(
        chunks.count(),
        chunk -> {
          double[][] part = innerProducts(all, chunks.start(chunk), chunks.end(chunk), metric);
          for (int row = 0; row < rows; row++) {
            System.arraycopy(part[row], 0, products[row], chunks.start(chunk), part[row].length);
          }
        });
    return products;
  }

  /** [row][row in the range]. */
  private static double[][] innerProducts(SparseSlab all, int from, int to, Metric metric) {
    double[][] weights = all.asColumns(from, to);
    metric.applyToColumns(weights);
    return all.timesColumns(weights);
  }

  private IntPredicate differsFrom(Design other) {
    List<Term> others = other.terms().expanding();
    return term -> !termList.get(term).matches(others.get(term));
  }

  private double[][] rebuild(
      double[][] gram, IntPredicate stale, int[] rows, Consumer<Slab> visitor, Compute compute) {
    List<Block> blocks = new ArrayList<>();
    for (int first = 0; first < termList.size(); first++) {
      for (int second = first; second < termList.size(); second++) {
        if (stale.test(first) || stale.test(second)) {
          int values = Math.multiplyExact(termList.get(first).size(), termList.get(second).size());
          blocks.add(new Block(first, second, new double[values]));
        }
      }
    }
    scanSparse(
        rows,
        slab -> {
          visitor.accept(slab);
          if (!data.weights().isUniform()) {
            slab.scaleRows(
                Vectors.of(slab.rows().length, i -> Math.sqrt(data.weights().of(slab.rows()[i]))));
          }
          blocks.forEach(block -> slab.addProducts(block.first, block.second, block.sums));
        },
        compute);
    for (Block block : blocks) {
      int width = termList.get(block.second).size();
      for (int i = 0; i < termList.get(block.first).size(); i++) {
        System.arraycopy(
            block.sums, i * width, gram[starts[block.first] + i], starts[block.second], width);
      }
    }
    Matrices.mirrorUpper(gram);
    return gram;
  }

  private void scanSparse(int[] rows, Consumer<SparseSlab> visitor, Compute compute) {
    Ranges slabs = Ranges.ofSize(rows.length, SLAB_ROWS);
    for (int i = 0; i < slabs.count(); i++) {
      visitor.accept(slab(slabs.slice(i, rows)));
      compute.checkpoint();
    }
  }

  /**
   * For the minimum and the maximum of each predictor that varies, the rows that have that value.
   */
  private List<int[]> rowsAtExtremes() {
    double[] lowers = terms.splines().stream().mapToDouble(Spline::lower).toArray();
    double[] uppers = terms.splines().stream().mapToDouble(Spline::upper).toArray();
    Map<Integer, IntStream.Builder> byEnd = new HashMap<>();
    double[] values = new double[lowers.length];
    for (int row = 0; row < data.rowCount(); row++) {
      data.predictors().copyRow(row, values);
      for (int j = 0; j < values.length; j++) {
        if ((values[j] == lowers[j]) != (values[j] == uppers[j])) {
          int end = values[j] == lowers[j] ? 2 * j : 2 * j + 1;
          byEnd.computeIfAbsent(end, unused -> IntStream.builder()).add(row);
        }
      }
    }
    return byEnd.values().stream().map(rows -> rows.build().toArray()).toList();
  }

  private static boolean holdsOutAll(Fold fold, int[] rows) {
    for (int row : rows) {
      if (!fold.holdsOut(row)) {
        return false;
      }
    }
    return true;
  }

  /** The part of the Gram matrix that belongs to one pair of terms, row by row. */
  private record Block(int first, int second, double[] sums) {}
}
