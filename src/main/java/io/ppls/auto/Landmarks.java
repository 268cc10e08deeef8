package io.ppls.auto;

import static io.ppls.auto.KernelSize.COMPONENTS;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Predictors;
import io.ppls.data.RowSample;
import io.ppls.engine.FitSettings;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.model.Linear;
import io.ppls.model.Regression;
import io.ppls.penalty.Penalty;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Fits a family's candidates when the rows are too many for a kernel matrix, or for a model to
 * keep. Each becomes an ordinary search among columns. For a local kernel, those are a row's
 * similarities to a sample of the rows, the landmarks.
 *
 * @param rows [row][design column], whitened
 */
record Landmarks(
    KernelFamily family,
    Representation.Learned learned,
    double[][] rows,
    Dataset data,
    Folds folds) {
  static final String SUFFIX = ", landmarks";

  /**
   * With the landmarks' own kernel as the penalty, a large lambda gives Nyström's approximation of
   * the whole kernel. A finite one keeps its smallest eigenvalues from being inverted.
   */
  private static final double NYSTROM = 1e4;

  /** The estimated multiply-adds of one search among that many columns. */
  static double work(Dataset data, double columns) {
    return data.rowCount() * columns * (columns / 2 * data.responses().count() + 300);
  }

  /** The most values that such a search holds besides its rows. */
  static double values(Dataset data, Folds folds, double columns) {
    double rows = data.rowCount();
    return rows * (2 * COMPONENTS + 20)
        + (folds.perRepeat() + 6) * columns * (Math.min(columns, rows) + 3 * COMPONENTS);
  }

  List<FittedCandidate> linear(KernelVariant.Linear range, Compute compute) {
    double[] mask = range.mask(family.representation().spectra(), rows[0].length);
    int[] columns = IntStream.range(0, mask.length).filter(j -> mask[j] > 0).toArray();
    return search(
        range,
        "",
        rows,
        columns,
        FitSettings.pls(/* scale= */ false, new Penalty.None(), 0, COMPONENTS),
        compute,
        found -> {
          double[] weights = new double[mask.length];
          IntStream.range(0, columns.length)
              .forEach(j -> weights[columns[j]] = found.coefficients()[0][j]);
          learned.metric().toWeights(weights);
          return learned.linear(found.intercepts()[0], weights);
        });
  }

  /** The landmarks are some of the kernel's points, and the others get the coefficient 0. */
  List<FittedCandidate> local(
      KernelVariant variant, KernelMap kernel, RowSample points, Compute compute) {
    int[] slots =
        RowSample.draw(
                points.of(data),
                folds.among(points.rows()),
                KernelSize.landmarks(rows.length, points.size()))
            .rows();
    double[][] landmarks = Matrices.of(slots.length, i -> kernel.points()[slots[i]]);
    return search(
        variant,
        SUFFIX,
        kernel.function().between(rows, landmarks, compute),
        IntStream.range(0, slots.length).toArray(),
        FitSettings.roughPls(
            new Penalty.Fixed(
                BandMatrix.lowerTriangleOf(kernel.function().among(landmarks, compute))),
            NYSTROM,
            COMPONENTS),
        compute,
        found -> {
          double[] duals = new double[points.size()];
          IntStream.range(0, slots.length)
              .forEach(i -> duals[slots[i]] = found.coefficients()[0][i]);
          return learned.onKernel(kernel, Linear.ofOneResponse(found.intercepts()[0], duals));
        });
  }

  private List<FittedCandidate> search(
      KernelVariant variant,
      String suffix,
      double[][] values,
      int[] columns,
      FitSettings settings,
      Compute compute,
      Function<Linear, Regression> toInputs) {
    String name = family.name(variant);
    Predictors features =
        new Predictors(values, columns, Collections.nCopies(columns.length, name));
    Dataset plain =
        new Dataset(
            features,
            List.of(),
            data.responses(),
            data.weights(),
            data.groups(),
            data.rowNumbers());

    int responses = data.responses().count();
    return IntStream.range(0, responses)
        .mapToObj(
            r -> {
              Search search = SearchFamily.search(settings, plain.withResponse(r), folds, compute);
              Member member = new Member(name, toInputs.apply(search.regression().linear()));
              return new FittedCandidate(
                  name + suffix,
                  r,
                  SearchFamily.residuals(search),
                  family.representation().lambda(),
                  search.components(),
                  unused -> member);
            })
        .toList();
  }
}
