package io.ppls.auto;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;

import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.data.Weights;
import io.ppls.error.JobException;
import io.ppls.learner.Learner;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import io.ppls.preprocessing.Preprocessing;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Validates every candidate on the same folds, and blends them for each response. With more rows
 * than a kernel should have, a sample of them screens the candidates first.
 *
 * @param progress hears each time the candidates of a family are done, from any thread
 */
public record Blend(
    List<CandidateFamily> families, FoldScheme scheme, boolean fillsGaps, DoubleConsumer progress)
    implements Learner {
  /** Up to so many rows, kernels are exact. */
  private static final int EXACT_ROWS = 2000;

  private static final int SCREENED_ROWS = 1000;

  /** The values of training rows that a model may hold: 12 MB, within the default message. */
  private static final double STORED_VALUES = 1.5e6;

  /** Landmarks squared times rows, which is what their Gram matrix costs. */
  private static final double LANDMARK_WORK = 2.5e10;

  private static final int FEWEST_LANDMARKS = 200;

  /** One candidate's part in the blend of one response. */
  public record Part(
      String name, int response, double weight, double rmse, double lambda, int components) {}

  /** What blending gave. */
  public record Outcome(Model model, List<Part> parts) {}

  @Override
  public Model learn(Dataset data, Compute compute) {
    return run(data, compute).model();
  }

  public Outcome run(Dataset raw, Compute compute) {
    Preprocessed filled =
        Preprocessed.untouched(raw, new Preprocessing(fillsGaps, List.of(), List.of()))
            .finish(raw.allRows(), compute);
    Dataset data = filled.data();
    int[] points = Ranges.evenlySpaced(data.rowCount(), points(data));
    List<CandidateFamily> finalists =
        screens(data)
            ? finalists(data.subset(Ranges.evenlySpaced(data.rowCount(), screened(data))), compute)
            : families;
    List<FittedCandidate> entries =
        validate(finalists, data, points, screens(data) ? 0.5 : 1, compute);
    double[] weights = weigh(entries, data, compute);

    int[] chosen = IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray();
    List<Member> members =
        compute.map(
            chosen.length,
            i ->
                entries
                    .get(chosen[i])
                    .member()
                    .apply(compute)
                    .placed(
                        entries.get(chosen[i]).response(),
                        data.responses().count(),
                        weights[chosen[i]]));
    List<Part> parts =
        IntStream.range(0, weights.length)
            .mapToObj(i -> part(entries.get(i), weights[i], data.weights()))
            .toList();
    return new Outcome(Pipeline.of(filled.done()).then(Member.sum(members, data, points)), parts);
  }

  /** What was cut down for this data, in words. */
  public List<String> leftOut(Dataset data) {
    if (!screens(data)) {
      return List.of();
    }
    String screening =
        String.format(
            Locale.ROOT,
            "The candidates were screened on %,d of the %,d rows, and only those that entered that blend were validated on all, by PLS alone.",
            screened(data),
            data.rowCount());
    return List.of(
        screening,
        String.format(
            Locale.ROOT, "Any Gaussian kernels use %,d of the rows as landmarks.", points(data)));
  }

  /** The estimated time, in multiply-adds. The finalists of a screening are taken as a fifth. */
  public double work(Dataset data) {
    double all = work(data, points(data));
    return screens(data)
        ? all / 5
            + work(
                data.subset(Ranges.evenlySpaced(data.rowCount(), screened(data))), screened(data))
        : all;
  }

  /** An upper estimate of the heap, besides the table. */
  public double bytes(Dataset data, int threads) {
    double rows = data.rowCount();
    Dataset sample = data.subset(Ranges.evenlySpaced(data.rowCount(), screened(data)));
    double screening = screens(data) ? threads * mostBytes(sample, sample.rowCount()) : 0;
    double validating =
        (screens(data) ? 1 : Math.min(threads, families.size())) * mostBytes(data, points(data));
    double entries =
        data.responses().count()
            * Math.min(screens(data) ? 40 : Integer.MAX_VALUE, size())
            * 4
            * rows;
    // Each kernel that is chosen has its own points, and the result holds the rows a few times.
    double members =
        (Math.min(size(), 10.0 * data.responses().count()) + 6)
            * points(data)
            * (data.predictors().count() <= 250 ? 22 : 1)
            * (data.predictors().count() + 4);
    return Math.max(screening, validating)
        + Double.BYTES
            * (entries + members + (fillsGaps ? rows * (data.predictors().count() + 4) : 0));
  }

  /** How many candidates there are. */
  public int size() {
    return families.stream().mapToInt(CandidateFamily::size).sum();
  }

  private double work(Dataset data, int points) {
    Folds folds = scheme.split(data);
    return families.stream().mapToDouble(family -> family.work(data, folds, points)).sum();
  }

  private double mostBytes(Dataset data, int points) {
    Folds folds = scheme.split(data);
    return families.stream()
        .mapToDouble(family -> family.bytes(data, folds, points))
        .max()
        .orElseThrow();
  }

  /**
   * A kernel that the user listed is exact, whatever it costs, and all kernels share their rows.
   */
  private int points(Dataset data) {
    int rows = data.rowCount();
    if (families.stream().noneMatch(KernelFamily.class::isInstance)) {
      return rows;
    }
    double storable = Math.max(1, STORED_VALUES / Math.max(1, data.predictors().count()));
    double affordable =
        rows <= EXACT_ROWS
            ? rows
            : Math.max(FEWEST_LANDMARKS, Math.min(SCREENED_ROWS, Math.sqrt(LANDMARK_WORK / rows)));
    return (int) Math.min(storable, affordable);
  }

  private boolean screens(Dataset data) {
    return points(data) < data.rowCount();
  }

  private static int screened(Dataset data) {
    return Math.min(data.rowCount(), SCREENED_ROWS);
  }

  private List<CandidateFamily> finalists(Dataset sample, Compute compute) {
    List<FittedCandidate> entries = validate(families, sample, sample.allRows(), 0.5, compute);
    double[] weights = weigh(entries, sample, compute);
    Set<String> names =
        IntStream.range(0, weights.length)
            .filter(i -> weights[i] > 0)
            .mapToObj(i -> entries.get(i).name())
            .collect(Collectors.toSet());
    return families.stream().flatMap(family -> family.narrowedTo(names).stream()).toList();
  }

  /** On all of many rows, families take turns: each holds several copies of the table. */
  private List<FittedCandidate> validate(
      List<CandidateFamily> some, Dataset data, int[] points, double share, Compute compute) {
    Folds folds = scheme.split(data);
    if (folds.count() < 2 || folds.smallestTrainingSet() < 2) {
      throw new JobException(
          TOO_FEW_ROWS,
          "Too few rows or groups are left for folds inside the outer folds. Add some, or set outerFolds to 0.");
    }
    IntFunction<List<FittedCandidate>> one =
        i -> {
          List<FittedCandidate> entries = some.get(i).validate(data, folds, points, compute);
          progress.accept(share / some.size());
          return entries;
        };
    List<List<FittedCandidate>> all =
        points.length < data.rowCount()
            ? IntStream.range(0, some.size()).mapToObj(one).toList()
            : compute.map(some.size(), one);
    return all.stream().flatMap(List::stream).toList();
  }

  /** [entry]; those of each response sum to 1. */
  private static double[] weigh(List<FittedCandidate> entries, Dataset data, Compute compute) {
    double[] weights = new double[entries.size()];
    for (int r = 0; r < data.responses().count(); r++) {
      int response = r;
      int[] own =
          IntStream.range(0, entries.size())
              .filter(i -> entries.get(i).response() == response)
              .toArray();
      double[] found =
          GreedyWeights.of(
              Matrices.of(own.length, i -> entries.get(own[i]).residuals()),
              data.weights(),
              compute);
      IntStream.range(0, own.length).forEach(i -> weights[own[i]] = found[i]);
    }
    return weights;
  }

  private static Part part(FittedCandidate entry, double weight, Weights rows) {
    return new Part(
        entry.name(),
        entry.response(),
        weight,
        Math.sqrt(rows.sumOfSquares(entry.residuals()) / rows.total()),
        entry.lambda(),
        entry.components());
  }
}
