package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.PackedMatrix;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits a family's candidates one after another from its rows, so that one matrix is held at a time.
 */
final class RowKernels {
  private final KernelFamily family;
  private final Representation.Learned learned;
  private final Dataset data;
  private final Folds folds;
  private final RowSample points;
  private final Compute compute;
  private final double[][] rows;

  RowKernels(
      KernelFamily family,
      Representation.Learned learned,
      Dataset data,
      Folds folds,
      RowSample points,
      Compute compute) {
    this.family = family;
    this.learned = learned;
    this.data = data;
    this.folds = folds;
    this.points = points;
    this.compute = compute;
    this.rows = learned.whitenedRows(compute);
  }

  /**
   * A kernel that cannot keep all rows is tried in two ways. Solved exactly on its points, it can
   * follow fine detail. On a few landmarks it is coarser, but learns from every row.
   */
  List<FittedCandidate> validate(List<KernelVariant> variants) {
    Landmarks landmarks = new Landmarks(family, learned, rows, data, folds);
    double[][] kept = Matrices.of(points.size(), i -> rows[points.rows()[i]]);
    List<FittedCandidate> candidates = new ArrayList<>();
    for (KernelVariant variant : variants) {
      if (variant instanceof KernelVariant.Local local) {
        KernelMap kernel = learned.kernel(local.on(rows, data.weights()), kept);
        if (KernelSize.isExactWorthwhile(rows.length, kept.length)) {
          candidates.addAll(exact(variant, kernel));
        }
        if (!points.isWhole()) {
          candidates.addAll(landmarks.local(variant, kernel, points, compute));
        }
      } else {
        candidates.addAll(landmarks.linear((KernelVariant.Linear) variant, compute));
      }
    }
    return candidates;
  }

  private List<FittedCandidate> exact(KernelVariant variant, KernelMap kernel) {
    PackedMatrix matrix = new PackedMatrix(kernel.function().among(kernel.points(), compute));
    Dataset sample = points.of(data);
    Folds own = folds.among(points.rows());
    List<FittedCandidate> candidates = new ArrayList<>();
    List<KernelPaths.Tuned> all = new ArrayList<>();
    for (int r = 0; r < data.responses().count(); r++) {
      for (KernelPaths.Tuned tuned :
          family.tune(matrix, sample, r, own, !points.isWhole(), compute)) {
        double[] residuals = new double[rows.length];
        IntStream.range(0, points.size())
            .forEach(i -> residuals[points.rows()[i]] = tuned.residuals()[i]);
        Regression model = learned.onKernel(kernel, tuned.refit());
        candidates.add(family.candidate(variant, r, tuned, residuals, unused -> model));
        all.add(tuned);
      }
    }
    fillOtherResiduals(kernel, own, all, candidates);
    return candidates;
  }

  /**
   * A row outside the sample is predicted by its own fold's model too, because the refit may have
   * learned from other rows of its group.
   */
  private void fillOtherResiduals(
      KernelMap kernel, Folds own, List<KernelPaths.Tuned> all, List<FittedCandidate> candidates) {
    int[] modelOfFold = new int[folds.perRepeat()];
    // If the sample has no row of a fold, the refit is that fold's model.
    Arrays.fill(modelOfFold, own.perRepeat());
    int[] foldOfRow = folds.foldOfEachRow();
    IntStream.range(0, points.size())
        .forEach(i -> modelOfFold[foldOfRow[points.rows()[i]]] = own.foldOfEachRow()[i]);
    int[] others = IntStream.range(0, rows.length).filter(row -> points.slotOf(row) < 0).toArray();
    Ranges chunks = Ranges.ofSize(others.length, Dataset.CHUNK);
    compute.forEach(
        chunks.count(),
        chunk -> {
          int[] some = chunks.slice(chunk, others);
          double[][] similarities =
              kernel
                  .function()
                  .between(Matrices.of(some.length, i -> rows[some[i]]), kernel.points(), compute);
          for (int c = 0; c < all.size(); c++) {
            FittedCandidate candidate = candidates.get(c);
            double[] y = data.responses().values()[candidate.response()];
            for (int i = 0; i < some.length; i++) {
              Linear model = all.get(c).models().get(modelOfFold[foldOfRow[some[i]]]);
              candidate.residuals()[some[i]] =
                  y[some[i]]
                      - model.intercepts()[0]
                      - Vectors.dot(model.coefficients()[0], similarities[i]);
            }
          }
        });
  }
}
