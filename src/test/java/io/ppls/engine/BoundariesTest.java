package io.ppls.engine;

import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Tables large enough to be cut into stripes, slabs, tiles and batches, by every route, against the
 * plain implementation. Small tables never run the code that puts the pieces together.
 */
class BoundariesTest {
  private static final String FEW = "'maxComponents': 3";

  /** Several stripes on the direct route, a large kernel, and sums deeper than one panel. */
  @Test
  void stripesOfDenseRows() {
    Agreement.check(Sample.random(1, 1450, 270, 1), 2, FEW);
  }

  /** Each fold's Gram matrix is a sum of stripes, and gives the errors of the unsampled rows. */
  @Test
  void stripesOfGramMatrices() {
    Agreement.checkAmongColumns(Sample.random(2, 14_000, 24, 2), 2, FEW + ", 'scale': true");
  }

  @Test
  void stripesAndSlabsOfSplines() {
    String fields =
        FEW + ", 'basis': {'type': 'SPLINE', 'size': 6}, 'penalty': {'lambdas': [1, 100]}";
    Agreement.checkAmongColumns(Sample.additive(3, 16_000, 5), 2, fields);
    Agreement.check(Sample.additive(4, 600, 2), 7, fields);
  }

  /** With seven lambdas, batches end in the middle of a fold. */
  @Test
  void batchesOfFoldsAndLambdas() {
    Agreement.check(Sample.random(5, 70, 9, 1), 70, FEW + ", 'penalty': {'type': 'DIFFERENCE'}");
  }

  /** One fold's lambdas then fill more than one batch. */
  @Test
  void moreLambdasThanABatchHolds() {
    List<Integer> lambdas = IntStream.range(0, 50).boxed().toList();
    Agreement.check(
        Sample.random(6, 24, 5, 1),
        3,
        FEW + ", 'penalty': {'type': 'DIFFERENCE', 'lambdas': " + lambdas + "}");
  }

  /** Errors from Gram matrices would be all cancellation here, so the rows must give them. */
  @Test
  void aNearlyExactFitOfATallTable() {
    Sample tall = Sample.random(4, 2400, 5, 2);
    Sample nearlyExact = tall.withY((i, r) -> tall.x()[i][r] + 1e-7 * tall.y()[i][r] * Math.sin(i));

    Agreement.checkAmongColumns(nearlyExact, 3, "'scale': false");
  }
}
