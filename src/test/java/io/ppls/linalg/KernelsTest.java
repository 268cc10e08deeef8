package io.ppls.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both kernel sets against textbook loops, at lengths that leave every kind of remainder. */
class KernelsTest {
  private final Random random = new Random(1);

  static Stream<Object> kernels() {
    return Stream.of(new ScalarKernels(), Kernels.best());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void dotAndAddScaled(Object chosen) {
    Kernels kernels = (Kernels) chosen;
    for (int length = 0; length < 70; length++) {
      double[] x = vector(length + 3);
      double[] y = vector(length + 2);
      double[] part = Arrays.copyOfRange(x, 3, x.length);
      assertThat(kernels.dot(x, 3, y, 1, length))
          .isCloseTo(Dense.dot(part, Arrays.copyOfRange(y, 1, y.length)), within(1e-12));

      double[] expected =
          Dense.vector(y.length, i -> y[i] + (i >= 1 && i <= part.length ? 0.7 * part[i - 1] : 0));
      kernels.addScaled(0.7, x, 3, y, 1, length);
      assertThat(y).containsExactly(expected, within(1e-14));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void tiles(Object chosen) {
    Kernels kernels = (Kernels) chosen;
    int width = kernels.tileColumns();
    double[][] a = matrix(7, 40);
    double[] panel = vector(33 * width);
    double[][] c = matrix(Kernels.TILE_ROWS, width + 1);
    double[][] expected =
        Dense.matrix(
            c.length,
            width + 1,
            (i, j) ->
                c[i][j]
                    + (j == 0
                        ? 0
                        : IntStream.range(0, 33)
                            .mapToDouble(
                                k -> a[Math.min(2 + i, 6)][5 + k] * panel[k * width + j - 1])
                            .sum()));

    kernels.addTile(a, 2, 5, panel, 33, c, 0, 1);

    assertClose(c, expected);
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "3,5,300", "4,17,9", "7,3,257", "13,33,513", "250,20,31", "130,260,270"})
  void products(int rows, int columns, int depth) {
    double[][] a = matrix(rows, depth);
    double[][] b = matrix(depth, columns);
    double[][] square = Dense.times(a, Dense.transpose(a));
    try (ComputePool pool = new ComputePool(3)) {
      double[][] c =
          pool.run(
              () -> {},
              compute -> {
                assertClose(Products.dots(a, Dense.transpose(b), compute), Dense.times(a, b));
                assertClose(Products.selfDots(a, compute), square);
                GramSum gram = new GramSum(rows);
                gram.add(Dense.transpose(a), compute);
                gram.add(Dense.transpose(a), compute);
                assertClose(gram.finish(), Dense.plus(square, 1, square));
                double[][] product = new double[rows][columns];
                Products.add(a, b, product, compute);
                return product;
              });
      assertClose(c, Dense.times(a, b));
    }
  }

  @ParameterizedTest
  @CsvSource({"1,5", "4,5", "7,33", "13,300"})
  void aPackedMatrixMultipliesAsItsRowsDo(int vectors, int size) {
    double[][] half = matrix(size, size);
    double[][] symmetric = Dense.plus(half, 1, Dense.transpose(half));
    double[][] a = matrix(vectors, size);

    assertClose(
        new PackedMatrix(symmetric).times(a, Compute.onCallingThread()), Dense.times(a, symmetric));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 11})
  void bandedSolves(int bandwidth) {
    double[][] root =
        Dense.matrix(12, 12, (i, j) -> i >= j && i - j <= bandwidth ? random.nextGaussian() : 0);
    double[][] k = Dense.times(root, Dense.transpose(root));
    BandMatrix band = BandMatrix.lowerTriangleOf(k);
    BandCholesky factor =
        BandCholesky.ofIdentityPlus(3, band, Compute.onCallingThread()).orElseThrow();
    double[] x = vector(12);
    double[] solved = Dense.plus(x, 3, Dense.times(k, x));

    factor.solveLower(solved);
    factor.solveUpper(solved);

    assertThat(solved).containsExactly(x, within(1e-11));
    assertThat(band.times(x)).containsExactly(Dense.times(k, x), within(1e-11));
  }

  @Test
  void theDominantEigenvectorSeparatesCloseEigenvalues() {
    double[] vector = DominantEigenvector.of(new double[][] {{1, 1e-7}, {1e-7, 1}});
    assertThat(vector[0] / vector[1]).isCloseTo(1, within(1e-8));
  }

  @Test
  void lanczosFindsEveryCopyOfARepeatedEigenvalue() {
    double[] values = Dense.vector(200, i -> i < 3 ? 5 : i < 100 ? 1 : 0);
    double[][] leading =
        Lanczos.leading(
            x -> Dense.vector(200, i -> values[i] * x[i]), 200, 3, Compute.onCallingThread());
    for (double[] vector : leading) {
      assertThat(Vectors.norm(Arrays.copyOf(vector, 3))).isCloseTo(1, within(1e-10));
    }
    assertClose(Dense.times(leading, Dense.transpose(leading)), Dense.identity(3));
  }

  private double[] vector(int length) {
    return Dense.vector(length, i -> random.nextGaussian());
  }

  private double[][] matrix(int rows, int columns) {
    return Dense.matrix(rows, columns, (i, j) -> random.nextGaussian());
  }

  private static void assertClose(double[][] actual, double[][] expected) {
    assertThat(actual).hasSameDimensionsAs(expected);
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).containsExactly(expected[i], within(1e-10));
    }
  }
}
