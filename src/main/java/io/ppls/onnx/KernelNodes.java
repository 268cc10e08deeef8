package io.ppls.onnx;

import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The similarities of rows to a kernel's points, as [row][point].
 *
 * @param rows centred and whitened, as the points are
 */
record KernelNodes(Tensor rows, double[][] points) implements KernelFunction.Visitor<Tensor> {
  /** The forward substitution solves for this many columns at a time. */
  private static final int BLOCK = 32;

  static Tensor similarities(KernelMap kernel, Tensor designRows) {
    double[] scales = Vectors.filled(designRows.columns(), 1);
    kernel.metric().multiplyByScales(scales);
    Tensor scaled = designRows.minus(kernel.center()).dividedBy(scales);
    BandCholesky factor = kernel.metric().factor();
    Tensor whitened = factor == null ? scaled : solveLower(factor.rows(), scaled);
    return kernel.function().accept(new KernelNodes(whitened, kernel.points()));
  }

  @Override
  public Tensor plain(KernelFunction.Plain function) {
    return rows.dots(points);
  }

  @Override
  public Tensor polynomial(KernelFunction.Polynomial function) {
    return rows.dots(points, Vectors.filled(points.length, 1))
        .apply("Pow", rows.graph().constant(function.degree()));
  }

  /**
   * One matrix product gives the exponent, gamma * (2 row.point - row.row - point.point). Gamma
   * stays out of the matrix, so that kernels on the same points share it.
   */
  @Override
  public Tensor gaussian(KernelFunction.Gaussian function) {
    double gamma = function.gamma();
    int width = rows.columns();
    double[][] pointsAndOnes =
        Matrices.of(points.length, i -> Vectors.of(width + 1, j -> j < width ? points[i][j] : 1));
    return Tensor.sideBySide(List.of(rows.times(2 * gamma), rows.rowSumsOfSquares().times(-gamma)))
        .dots(
            pointsAndOnes,
            Vectors.of(points.length, i -> -gamma * Vectors.dot(points[i], points[i])))
        .apply("Exp");
  }

  /** It adds up one column after another, so that no result is larger than [row][point]. */
  @Override
  public Tensor laplacian(KernelFunction.Laplacian function) {
    double[][] columns = Matrices.transpose(points);
    return IntStream.range(0, columns.length)
        .mapToObj(j -> rows.slice(j, j + 1).minus(columns[j]).apply("Abs"))
        .reduce(Tensor::plus)
        .orElseThrow()
        .times(-function.gamma())
        .apply("Exp");
  }

  /**
   * Solves with a banded lower factor, whose inverse would be a full matrix. Each block of columns
   * first loses what the earlier columns contribute, and is then multiplied by its own inverse.
   *
   * @param band each row of the factor, from its first entry in the band to the diagonal
   */
  private static Tensor solveLower(double[][] band, Tensor rows) {
    if (Arrays.stream(band).allMatch(row -> row.length == 1)) {
      return rows.dividedBy(Vectors.of(band.length, i -> band[i][0]));
    }
    List<Tensor> solved = new ArrayList<>();
    for (int from = 0; from < band.length; from += BLOCK) {
      int to = Math.min(band.length, from + BLOCK);
      int first = IntStream.range(from, to).map(i -> i + 1 - band[i].length).min().orElseThrow();
      Tensor block = rows.slice(from, to);
      if (first < from) {
        Tensor earlier = Tensor.sideBySide(solved.subList(first / BLOCK, solved.size()));
        block =
            block.minus(
                earlier
                    .slice(first % BLOCK, earlier.columns())
                    .dots(part(band, from, to, first, from)));
      }
      solved.add(block.dots(inverse(part(band, from, to, from, to))));
    }
    return Tensor.sideBySide(solved);
  }

  /** Some rows and columns of the factor, with the zeros outside its band. */
  private static double[][] part(
      double[][] band, int fromRow, int toRow, int fromColumn, int toColumn) {
    return Matrices.of(
        toRow - fromRow,
        i -> {
          double[] row = band[fromRow + i];
          int shift = fromColumn - (fromRow + i + 1 - row.length);
          return Vectors.of(
              toColumn - fromColumn,
              j -> j + shift >= 0 && j + shift < row.length ? row[j + shift] : 0);
        });
  }

  private static double[][] inverse(double[][] lower) {
    int size = lower.length;
    BandCholesky factor = new BandCholesky(Matrices.of(size, i -> Arrays.copyOf(lower[i], i + 1)));
    double[][] columns = Matrices.of(size, j -> Vectors.of(size, i -> i == j ? 1 : 0));
    Arrays.stream(columns).forEach(factor::solveLower);
    return Matrices.transpose(columns);
  }
}
