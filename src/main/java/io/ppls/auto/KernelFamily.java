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
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The kernels on one representation of the rows. Each gives two candidates, one by PLS and one by
 * ridge regression. With few rows, they come from one matrix of inner products: a range of the
 * spectrum sums those of its parts, and the Gaussians share the distances. The others are left to
 * {@link RowKernels}.
 */
record KernelFamily(Representation representation, List<KernelVariant> variants, int components)
    implements CandidateFamily {
  private static final String RIDGE = ", ridge";
  private static final Pattern SUFFIX =
      Pattern.compile("(" + RIDGE + "|" + Landmarks.SUFFIX + ")$");

  /** A representation with no more values than this is kept until the blend is made. */
  static final int KEPT_VALUES = 500_000;

  @Override
  public List<FittedCandidate> validate(
      Dataset data, Folds folds, RowSample points, Compute compute) {
    Representation.Learned learned = representation.learn(data, compute);
    Map<Boolean, List<KernelVariant>> shares =
        variants.stream()
            .collect(
                Collectors.partitioningBy(variant -> sharesProducts(variant, data, points.size())));
    List<KernelVariant> sharing = shares.getOrDefault(true, List.of());
    List<KernelVariant> apart = shares.getOrDefault(false, List.of());
    List<FittedCandidate> candidates = new ArrayList<>();
    if (!sharing.isEmpty()) {
      candidates.addAll(
          new KernelFamily(representation, sharing, components)
              .onProducts(learned, data, folds, compute));
    }
    if (!apart.isEmpty()) {
      candidates.addAll(
          new RowKernels(this, learned, data, folds, points, compute).validate(apart));
    }
    return candidates;
  }

  private int components(Dataset data) {
    return data.rowCount() > KernelSize.MANY ? KernelSize.COMPONENTS : components;
  }

  /** Whether the variant is computed from one matrix of all rows' inner products. */
  private static boolean sharesProducts(KernelVariant variant, Dataset data, int points) {
    return data.rowCount() <= KernelSize.SMALL
        && (variant instanceof KernelVariant.Linear
            || (variant instanceof KernelVariant.Gaussian && points == data.rowCount()));
  }

  private List<FittedCandidate> onProducts(
      Representation.Learned learned, Dataset data, Folds folds, Compute compute) {
    List<double[][]> parts = parts(learned, compute);
    double[][] whole = sum(parts, KernelVariant.Linear.WHOLE);
    double distance = KernelPaths.meanSquaredDistance(whole, data.weights());

    // To save memory, a large table's representation is learned again if the blend takes it.
    Function<Compute, Representation.Learned> again =
        (double) data.rowCount() * representation.columns(data) <= KEPT_VALUES
            ? unused -> learned
            : later -> representation.learn(data, later);
    IntFunction<List<FittedCandidate>> ofVariant =
        i -> {
          KernelVariant variant = variants.get(i);
          double gamma =
              variant instanceof KernelVariant.Gaussian gaussian ? gaussian.gamma(distance) : 0;
          PackedMatrix kernel =
              new PackedMatrix(
                  variant instanceof KernelVariant.Linear range
                      ? sum(parts, range)
                      : new KernelFunction.Gaussian(gamma)
                          .fromProducts(Matrices.copy(whole), compute));
          List<FittedCandidate> candidates = new ArrayList<>();
          for (int r = 0; r < data.responses().count(); r++) {
            for (KernelPaths.Tuned tuned :
                tune(kernel, data, r, folds, /* keepsFolds= */ false, compute)) {
              candidates.add(
                  candidate(
                      variant,
                      r,
                      tuned,
                      tuned.residuals(),
                      later ->
                          regression(variant, gamma, again.apply(later), tuned.refit(), later)));
            }
          }
          return candidates;
        };
    return compute.map(variants.size(), ofVariant).stream().flatMap(List::stream).toList();
  }

  @Override
  public Optional<CandidateFamily> narrowedTo(Set<String> names) {
    List<KernelVariant> wanted =
        variants.stream().filter(variant -> names.contains(name(variant))).toList();
    return wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(new KernelFamily(representation, wanted, components));
  }

  KernelFamily without(List<KernelVariant> skipped) {
    return new KernelFamily(
        representation,
        variants.stream().filter(variant -> !skipped.contains(variant)).toList(),
        components);
  }

  @Override
  public double work(Dataset data, Folds folds, int points) {
    double rows = data.rowCount();
    double columns = representation.columns(data);
    double steps = (folds.perRepeat() + 1.0) * components(data) * data.responses().count();
    DoubleUnaryOperator paths =
        size -> size * (150 * size + steps * (2 * size + 30.0 * components(data)));
    double work = 500 * rows * columns;
    if (variants.stream().anyMatch(variant -> sharesProducts(variant, data, points))) {
      work += rows * representation.basis().costs(data).innerProducts(data.rowCount(), 0);
    }
    for (KernelVariant variant : variants) {
      if (sharesProducts(variant, data, points)) {
        work += paths.applyAsDouble(rows);
      } else if (variant instanceof KernelVariant.Linear) {
        work += Landmarks.work(data, columns);
      } else {
        int landmarks = KernelSize.landmarks(data.rowCount(), points);
        if (KernelSize.isExactWorthwhile(data.rowCount(), points)) {
          work += paths.applyAsDouble(points) + (rows - points / 2.0) * points * (columns + 300);
        }
        if (points < rows) {
          work += Landmarks.work(data, landmarks) + rows * landmarks * (columns + 300);
        }
      }
    }
    return work;
  }

  @Override
  public double bytes(Dataset data, Folds folds, int points) {
    double rows = data.rowCount();
    double columns = representation.columns(data);
    double paths = (folds.perRepeat() + 3) * (3.0 * components(data) + 8);
    double kernels = 0;
    for (KernelVariant variant : variants) {
      if (sharesProducts(variant, data, points)) {
        kernels = Math.max(kernels, rows * ((KernelVariant.PARTS + 5) * (rows + 3) + paths));
      } else if (variant instanceof KernelVariant.Linear) {
        kernels = Math.max(kernels, Landmarks.values(data, folds, columns));
      } else {
        double exact =
            points * (points + 3 + 1.5 * paths)
                + PackedMatrix.memory(points, folds.perRepeat() + 1);
        int landmarks = KernelSize.landmarks(data.rowCount(), points);
        double approximate =
            points < rows ? rows * landmarks + Landmarks.values(data, folds, landmarks) : 0;
        kernels = Math.max(kernels, Math.max(exact, approximate));
      }
    }
    return Double.BYTES * (rows * (data.predictors().count() + 2 * columns + 12) + kernels);
  }

  @Override
  public int size() {
    return 2 * variants.size();
  }

  /** The name that a kernel's candidates share. */
  static String kernelOf(String candidate) {
    return SUFFIX.matcher(candidate).replaceFirst("");
  }

  String name(KernelVariant variant) {
    return representation.name() + ", " + variant.name(representation.ticks());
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

  List<KernelPaths.Tuned> tune(
      PackedMatrix kernel,
      Dataset data,
      int response,
      Folds folds,
      boolean keepsFolds,
      Compute compute) {
    List<Fold> all =
        Stream.concat(folds.firstRepeat().stream(), Stream.of(Fold.refit(data.rowCount())))
            .toList();
    int most = Math.min(components(data), folds.smallestTrainingSet() - 1);
    // On tables, the error often falls again after a rise.
    boolean stopsEarly = !representation.spectra().isEmpty();
    return new KernelPaths(kernel, data, response, all, most, stopsEarly, keepsFolds, compute)
        .tuned();
  }

  FittedCandidate candidate(
      KernelVariant variant,
      int response,
      KernelPaths.Tuned tuned,
      double[] residuals,
      Function<Compute, Regression> model) {
    return new FittedCandidate(
        name(variant) + (tuned.ridge() > 0 ? RIDGE : ""),
        response,
        residuals,
        tuned.ridge() > 0 ? tuned.ridge() : representation.lambda(),
        tuned.components(),
        compute -> new Member(name(variant), model.apply(compute)));
  }

  /** A candidate keeps only its dual coefficients until the blend takes it. */
  private Regression regression(
      KernelVariant variant,
      double gamma,
      Representation.Learned learned,
      Linear duals,
      Compute compute) {
    if (variant instanceof KernelVariant.Linear range) {
      double[][] gains =
          learned
              .design()
              .transposeTimes(duals.coefficients(), learned.design().data().allRows(), compute);
      return linear(learned, range, gains[0], duals.intercepts()[0]);
    }
    return learned.onKernel(
        learned.kernel(new KernelFunction.Gaussian(gamma), learned.whitenedRows(compute)), duals);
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
