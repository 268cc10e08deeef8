package io.ppls.linalg;

import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The leading eigenvectors of a positive semidefinite matrix known only by its products. */
public final class Lanczos {
  private static final double CONVERGED = 1e-12;

  /** Eigenvalues below this share of a run's largest are left to a later, deflated run. */
  private static final double RESOLVED = 1e-5;

  /** A product below this share of a run's largest eigenvalue is only rounding error. */
  private static final double NEGLIGIBLE = 1e-16;

  private final UnaryOperator<double[]> matrix;
  private final int size;
  private final List<double[]> found;
  private final Compute compute;
  private final Random random = new Random(1);
  private final List<double[]> basis = new ArrayList<>();
  private final List<Double> diagonal = new ArrayList<>();
  private final List<Double> offDiagonal = new ArrayList<>();
  private double largest;

  private Lanczos(UnaryOperator<double[]> matrix, int size, List<double[]> found, Compute compute) {
    this.compute = compute;
    this.matrix = matrix;
    this.size = size;
    this.found = found;
  }

  /**
   * [eigenvector][entry]: up to {@code count} of them, largest eigenvalue first. Those beyond the
   * matrix's rank belong to its rounding errors, which the caller must recognise.
   */
  public static double[][] leading(
      UnaryOperator<double[]> matrix, int size, int count, Compute compute) {
    List<double[]> found = new ArrayList<>();
    while (found.size() < Math.min(count, size)) {
      double[][] more = new Lanczos(matrix, size, found, compute).run(count - found.size());
      if (more.length == 0) {
        break;
      }
      Collections.addAll(found, more);
    }
    return found.toArray(double[][]::new);
  }

  /** The estimated time of {@link #leading}, given that of one product, in multiply-adds. */
  public static double work(int size, int count, double product) {
    double steps = Math.min(size, 3.0 * count + 20);
    return steps * (product + 20 * steps * size + 100 * steps * steps);
  }

  /** The memory of {@link #leading} in doubles: its vectors, and a few projected matrices. */
  public static double memory(int size, int count) {
    double steps = Math.min(size, 10.0 * count + 50);
    return steps * (size + 4 + 5 * steps);
  }

  private double[][] run(int count) {
    int room = size - found.size();
    double[] next = randomStart();
    for (int steps = count + 12; ; steps += Math.max(10, steps / 4)) {
      while (basis.size() < Math.min(steps, room)) {
        next = extend(next);
      }
      SymmetricEigen ritz = SymmetricEigen.of(tridiagonal());
      int wanted = 0;
      while (wanted < Math.min(count, room) && ritz.values()[wanted] > RESOLVED * largest) {
        wanted++;
      }
      if (basis.size() == room || IntStream.range(0, wanted).allMatch(i -> hasConverged(ritz, i))) {
        double[][] vectors = basis.toArray(double[][]::new);
        return Matrices.of(wanted, i -> Vectors.combine(ritz.vectors()[i], vectors));
      }
    }
  }

  private double[] extend(double[] vector) {
    compute.checkpoint();
    Vectors.scale(1 / Vectors.norm(vector), vector);
    basis.add(vector);
    double[] next = matrix.apply(vector);
    double quotient = Vectors.dot(vector, next);
    largest = Math.max(largest, quotient);
    diagonal.add(quotient);
    double before = Vectors.norm(next);
    orthogonalise(next);
    double length = Vectors.norm(next);
    // At an invariant subspace a fresh start finds the other copies of a repeated eigenvalue.
    boolean invariant = !(length > NEGLIGIBLE * Math.max(largest, before));
    offDiagonal.add(invariant ? 0 : length);
    return invariant ? randomStart() : next;
  }

  private double[] randomStart() {
    double[] start = Vectors.of(size, i -> random.nextDouble() - 0.5);
    orthogonalise(start);
    return start;
  }

  private void orthogonalise(double[] vector) {
    double[][] earlier = Stream.concat(found.stream(), basis.stream()).toArray(double[][]::new);
    double[] overlaps = new double[earlier.length];
    for (int pass = 0; pass < 2; pass++) {
      Vectors.dots(earlier, 0, earlier.length, vector, overlaps);
      Vectors.scale(-1, overlaps);
      Vectors.addRows(overlaps, 0, earlier, 0, earlier.length, vector);
    }
  }

  private boolean hasConverged(SymmetricEigen ritz, int i) {
    int last = basis.size() - 1;
    return Math.abs(offDiagonal.get(last) * ritz.vectors()[i][last])
        <= CONVERGED * ritz.values()[i];
  }

  private double[][] tridiagonal() {
    double[][] projected = Matrices.zeros(basis.size(), basis.size());
    for (int i = 0; i < projected.length; i++) {
      projected[i][i] = diagonal.get(i);
      if (i > 0) {
        projected[i][i - 1] = offDiagonal.get(i - 1);
        projected[i - 1][i] = offDiagonal.get(i - 1);
      }
    }
    return projected;
  }
}
