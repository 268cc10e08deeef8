package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Predictors;
import io.ppls.data.RowSample;
import io.ppls.engine.FitSettings;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.model.Linear;
import io.ppls.model.Regression;
import io.ppls.penalty.Penalty;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Fits a family's candidates when the rows are too many for a kernel matrix, or for a model to
 * keep. Each becomes an ordinary search among columns. For a Gaussian kernel, those are a row's
 * similarities to a sample of the rows, the landmarks.
 */
record Landmarks(KernelFamily family, Dataset data, Folds folds, RowSample points) {
  /** Many rows can support more components than few can. */
  static final int COMPONENTS = 100;

  /**
   * With the landmarks' own kernel as the penalty, a large lambda gives Nyström's approximation of
   * the whole kernel. A finite one keeps its smallest eigenvalues from being inverted.
   */
  private static final double NYSTROM = 1e4;

  List<FittedCandidate> validate(Compute compute) {
    Representation.Learned learned = family.representation().learn(data, compute);
    double[][] rows = learned.whitenedRows(compute);
    List<FittedCandidate> candidates = new ArrayList<>();
    for (KernelVariant variant : family.variants()) {
      candidates.addAll(
          variant instanceof KernelVariant.Gaussian gaussian
              ? gaussian(learned, rows, gaussian, compute)
              : linear(learned, rows, (KernelVariant.Linear) variant, compute));
    }
    return candidates;
  }

  private List<FittedCandidate> linear(
      Representation.Learned learned,
      double[][] rows,
      KernelVariant.Linear range,
      Compute compute) {
    double[] mask = range.mask(family.representation().spectra(), rows[0].length);
    int[] columns = IntStream.range(0, mask.length).filter(j -> mask[j] > 0).toArray();
    return search(
        range,
        rows,
        columns,
        new Penalty.None(),
        0,
        compute,
        found -> {
          double[] weights = new double[mask.length];
          IntStream.range(0, columns.length)
              .forEach(j -> weights[columns[j]] = found.coefficients()[0][j]);
          learned.metric().toWeights(weights);
          return learned.linear(found.intercepts()[0], weights);
        });
  }

  private List<FittedCandidate> gaussian(
      Representation.Learned learned,
      double[][] rows,
      KernelVariant.Gaussian variant,
      Compute compute) {
    double[][] kept = Matrices.of(points.size(), i -> rows[points.rows()[i]]);
    double[][] products = Products.selfDots(kept, compute);
    double gamma = variant.gamma(KernelPaths.meanSquaredDistance(products, points.weights()));
    KernelMap map = learned.gaussian(gamma, kept);
    Penalty own =
        new Penalty.Fixed(BandMatrix.lowerTriangleOf(map.function().among(products, compute)));
    return search(
        variant,
        map.function().between(rows, kept, compute),
        IntStream.range(0, kept.length).toArray(),
        own,
        NYSTROM,
        compute,
        found -> learned.onKernel(map, found));
  }

  private List<FittedCandidate> search(
      KernelVariant variant,
      double[][] rows,
      int[] columns,
      Penalty penalty,
      double lambda,
      Compute compute,
      Function<Linear, Regression> toInputs) {
    String name = family.name(variant);
    Predictors features = new Predictors(rows, columns, Collections.nCopies(columns.length, name));
    Dataset plain =
        new Dataset(
            features,
            List.of(),
            data.responses(),
            data.weights(),
            data.groups(),
            data.rowNumbers());
    FitSettings settings = FitSettings.pls(/* scale= */ false, penalty, lambda, COMPONENTS);
    int responses = data.responses().count();
    return IntStream.range(0, responses)
        .mapToObj(
            r -> {
              Search search = SearchFamily.search(settings, plain.withResponse(r), folds, compute);
              Member member = new Member(name, toInputs.apply(search.regression().linear()));
              return new FittedCandidate(
                  name,
                  r,
                  SearchFamily.residuals(search),
                  family.representation().lambda(),
                  search.components(),
                  unused -> member);
            })
        .toList();
  }
}
