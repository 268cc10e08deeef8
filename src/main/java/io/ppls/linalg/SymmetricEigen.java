package io.ppls.linalg;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.ojalgo.matrix.decomposition.Eigenvalue;
import org.ojalgo.matrix.store.MatrixStore;
import org.ojalgo.matrix.store.RawStore;

/**
 * A symmetric matrix's eigenvalues, largest first, and its eigenvectors.
 *
 * @param vectors [eigenvector][entry]
 */
public record SymmetricEigen(double[] values, double[][] vectors) {
  static {
    // Otherwise ojAlgo prints a notice about hardware profiles on standard output.
    System.setProperty("shut.up.ojAlgo", "true");
  }

  public static SymmetricEigen of(double[][] matrix) {
    int size = matrix.length;
    // ojAlgo's thresholds suit entries near 1.
    double largest = 0;
    for (double[] row : matrix) {
      for (double value : row) {
        largest = Math.max(largest, Math.abs(value));
      }
    }
    double unit = largest > 0 ? largest : 1;
    RawStore store =
        RawStore.wrap(Matrices.of(size, i -> Vectors.of(size, j -> matrix[i][j] / unit)));
    Eigenvalue<Double> decomposition = Eigenvalue.R064.make(store, /* hermitian= */ true);
    decomposition.decompose(store);
    MatrixStore<Double> diagonal = decomposition.getD();
    MatrixStore<Double> columns = decomposition.getV();
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -diagonal.doubleValue(i, i)))
            .mapToInt(Integer::intValue)
            .toArray();
    return new SymmetricEigen(
        Vectors.of(size, i -> unit * diagonal.doubleValue(order[i], order[i])),
        Matrices.of(size, i -> Vectors.of(size, j -> columns.doubleValue(j, order[i]))));
  }
}
