package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.kernel.KernelFunction;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.PackedMatrix;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The kernels on one representation of the rows. All come from its inner products: a range of the
 * spectrum sums those of its parts, and the Gaussians share the distances. Each kernel gives two
 * candidates, one by PLS and one by ridge regression.
 */
record KernelFamily(Representation representation, List<KernelVariant> variants, int components)
    implements CandidateFamily {
  private static final String RIDGE = ", ridge";

  @Override
  public List<FittedCandidate> validate(
      Dataset data, Folds folds, RowSample points, Compute compute) {
    if (!points.isWhole()) {
      return new Landmarks(this, data, folds, points).validate(compute);
    }
    Representation.Learned learned = representation.learn(data, compute);
    List<double[][]> parts = parts(learned, compute);
    double[][] whole = sum(parts, KernelVariant.Linear.WHOLE);
    double distance = KernelPaths.meanSquaredDistance(whole, data.weights());
    List<Fold> all =
        Stream.concat(folds.firstRepeat().stream(), Stream.of(Fold.refit(data.rowCount())))
            .toList();
    int most = Math.min(components, folds.smallestTrainingSet() - 1);
    IntFunction<List<FittedCandidate>> ofVariant =
        i -> {
          KernelVariant variant = variants.get(i);
          double gamma =
              variant instanceof KernelVariant.Gaussian gaussian ? gaussian.gamma(distance) : 0;
          PackedMatrix kernel =
              new PackedMatrix(
                  variant instanceof KernelVariant.Linear range
                      ? sum(parts, range)
                      : new KernelFunction.Gaussian(gamma).among(Matrices.copy(whole), compute));
          String name = name(variant);
          List<FittedCandidate> candidates = new ArrayList<>();
          for (int r = 0; r < data.responses().count(); r++) {
            KernelPaths paths = new KernelPaths(kernel, data, r, all, most, compute);
            candidates.add(candidate(name, variant, gamma, data, r, paths.byComponents()));
            candidates.add(candidate(name, variant, gamma, data, r, paths.byRidge()));
          }
          return candidates;
        };
    return compute.map(variants.size(), ofVariant).stream().flatMap(List::stream).toList();
  }

  @Override
  public Optional<CandidateFamily> narrowedTo(Set<String> names) {
    List<KernelVariant> wanted =
        variants.stream()
            .filter(
                variant -> names.contains(name(variant)) || names.contains(name(variant) + RIDGE))
            .toList();
    return wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(new KernelFamily(representation, wanted, components));
  }

  @Override
  public double work(Dataset data, Folds folds, int points) {
    double rows = data.rowCount();
    double columns = representation.basis().blocks(data).columns();
    double steps = (folds.perRepeat() + 1.0) * components * data.responses().count();
    double perVariant =
        points < rows
            ? rows
                * (Math.max(points, columns)
                        * (Math.max(points, columns) / 2 * data.responses().count() + columns)
                    + 300.0 * points)
            : rows * (150 * rows + steps * (2 * rows + 30.0 * components));
    return rows
            * (points < rows
                ? 0
                : representation.basis().costs(data).innerProducts(data.rowCount(), 0))
        + 500 * rows * columns
        + variants.size() * perVariant;
  }

  @Override
  public double bytes(Dataset data, Folds folds, int points) {
    double rows = data.rowCount();
    double columns = representation.basis().blocks(data).columns();
    double wide = Math.max(points, columns);
    double kernels =
        points < rows
            ? rows * (points + 2.0 * Landmarks.COMPONENTS + 20)
                + (folds.perRepeat() + 6) * wide * Math.min(wide, rows)
            : (KernelVariant.PARTS + 5) * rows * (rows + 3);
    double paths = points < rows ? 0 : (folds.perRepeat() + 3) * rows * (3 * components + 8);
    return Double.BYTES * (rows * (data.predictors().count() + 2 * columns + 12) + kernels + paths);
  }

  @Override
  public int size() {
    return 2 * variants.size();
  }

  String name(KernelVariant variant) {
    return representation.name() + ", " + variant.name();
  }

  /**
   * Returns all inner products as one matrix. If ranges are wanted, it returns one matrix for each
   * part of the spectrum instead, and a last one for the other columns.
   */
  private List<double[][]> parts(Representation.Learned learned, Compute compute) {
    if (variants.stream()
        .noneMatch(
            variant ->
                variant instanceof KernelVariant.Linear
                    && !variant.equals(KernelVariant.Linear.WHOLE))) {
      return List.<double[][]>of(learned.design().innerProducts(learned.metric(), compute));
    }
    double[][] rows = learned.whitenedRows(compute);
    double[] beside = new KernelVariant.Linear(0, 0).mask(representation.spectra(), rows[0].length);
    List<double[][]> parts = new ArrayList<>();
    for (int part = 0; part <= KernelVariant.PARTS; part++) {
      boolean last = part == KernelVariant.PARTS;
      double[] mask =
          last
              ? beside
              : new KernelVariant.Linear(part, part + 1)
                  .mask(representation.spectra(), beside.length);
      int[] columns =
          IntStream.range(0, mask.length).filter(j -> mask[j] > (last ? 0 : beside[j])).toArray();
      parts.add(
          Products.selfDots(
              Matrices.of(rows.length, i -> Vectors.pick(rows[i], columns)), compute));
    }
    return parts;
  }

  private static double[][] sum(List<double[][]> parts, KernelVariant.Linear range) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    double[][] sum = Matrices.copy(parts.get(KernelVariant.PARTS));
    parts.subList(range.from(), range.to()).forEach(part -> Matrices.addScaled(1, part, sum));
    return sum;
  }

  /**
   * To save memory, the candidate keeps only its dual coefficients. It learns the representation
   * again if the blend takes it.
   */
  private FittedCandidate candidate(
      String name,
      KernelVariant variant,
      double gamma,
      Dataset data,
      int response,
      KernelPaths.Tuned tuned) {
    Function<Compute, Member> member =
        compute -> {
          Representation.Learned learned = representation.learn(data, compute);
          Regression model =
              variant instanceof KernelVariant.Linear range
                  ? linear(
                      learned,
                      range,
                      learned.design()
                          .transposeTimes(new double[][] {tuned.duals()}, data.allRows(), compute)[
                          0],
                      tuned.intercept())
                  : learned.onKernel(
                      learned.gaussian(gamma, learned.whitenedRows(compute)),
                      Linear.ofOneResponse(tuned.intercept(), tuned.duals()));
          return new Member(name, model);
        };
    return new FittedCandidate(
        name + (tuned.ridge() > 0 ? RIDGE : ""),
        response,
        tuned.residuals(),
        tuned.ridge() > 0 ? tuned.ridge() : representation.lambda(),
        tuned.components(),
        member);
  }

  private Regression linear(
      Representation.Learned learned,
      KernelVariant.Linear range,
      double[] gains,
      double intercept) {
    Vectors.multiply(range.mask(representation.spectra(), gains.length), gains);
    learned.metric().apply(gains);
    return learned.linear(intercept, gains);
  }
}
