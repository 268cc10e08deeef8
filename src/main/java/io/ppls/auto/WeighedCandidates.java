package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.learner.Choice;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Candidates that were validated on the same folds, and the weight that each gets in a blend.
 *
 * @param weights [candidate]; those of each response sum to 1
 */
record WeighedCandidates(Dataset data, List<FittedCandidate> candidates, double[] weights) {

  static WeighedCandidates of(
      List<CandidateFamily> families,
      Dataset data,
      Folds folds,
      RowSample points,
      Compute compute,
      DoubleConsumer progress) {
    if (folds.count() < 2 || folds.smallestTrainingSet() < 2) {
      throw new JobException(
          ErrorCode.TOO_FEW_ROWS,
          "Too few rows or groups are left for folds inside the outer folds. Add some, or set outerFolds to 0.");
    }
    int[] done = {0};
    IntFunction<List<FittedCandidate>> validate =
        i -> {
          List<FittedCandidate> fitted = validate(families.get(i), data, folds, points, compute);
          synchronized (done) {
            progress.accept(++done[0] / (double) families.size());
          }
          return fitted;
        };
    // With many rows the families take turns, because each holds several copies of the table.
    List<List<FittedCandidate>> all =
        points.isWhole() && data.rowCount() <= KernelSize.MANY
            ? compute.map(families.size(), validate)
            : IntStream.range(0, families.size()).mapToObj(validate).toList();
    List<FittedCandidate> candidates = all.stream().flatMap(List::stream).toList();
    return new WeighedCandidates(data, candidates, weigh(candidates, data, compute));
  }

  /** The indicators of two classes add up to 1, so one of them needs no fit of its own. */
  private static List<FittedCandidate> validate(
      CandidateFamily family, Dataset data, Folds folds, RowSample points, Compute compute) {
    if (data.responses().classes().filter(classes -> classes.count() == 2).isEmpty()) {
      return family.validate(data, folds, points, compute);
    }
    return family.validate(data.withResponse(0), folds, points, compute).stream()
        .flatMap(first -> Stream.of(first, first.complement()))
        .toList();
  }

  /** Weighs its own candidates and another's together. */
  WeighedCandidates plus(WeighedCandidates other, Compute compute) {
    List<FittedCandidate> both =
        Stream.concat(candidates.stream(), other.candidates.stream()).toList();
    return new WeighedCandidates(data, both, weigh(both, data, compute));
  }

  /** [response]: the blend's error in the folds that chose it. */
  double[] rmse() {
    double[][] residuals = Matrices.minus(data.responses().values(), heldOut());
    return Vectors.of(residuals.length, r -> rmse(residuals[r]));
  }

  /** Narrows the families to the kernels with the most weight, up to a number for each response. */
  List<CandidateFamily> withWeightAmong(List<CandidateFamily> families, int most) {
    Map<Integer, Map<String, Double>> byResponse = new TreeMap<>();
    chosen()
        .forEach(
            i ->
                byResponse
                    .computeIfAbsent(candidates.get(i).response(), r -> new TreeMap<>())
                    .merge(
                        KernelFamily.kernelOf(candidates.get(i).name()), weights[i], Double::sum));
    Set<String> names =
        byResponse.values().stream()
            .flatMap(
                own ->
                    own.entrySet().stream()
                        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                        .limit(most))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    return families.stream().flatMap(family -> family.narrowedTo(names).stream()).toList();
  }

  List<Member> members(Compute compute) {
    int[] chosen = chosen().toArray();
    return compute.map(
        chosen.length,
        i -> {
          FittedCandidate candidate = candidates.get(chosen[i]);
          return candidate
              .member()
              .apply(compute)
              .placed(candidate.response(), data.responses().count(), weights[chosen[i]]);
        });
  }

  /** The blend's predictions in the folds that chose it, as [response][row]. */
  double[][] heldOut() {
    double[][] predictions = Matrices.copy(data.responses().values());
    chosen()
        .forEach(
            i ->
                Vectors.addScaled(
                    -weights[i],
                    candidates.get(i).residuals(),
                    predictions[candidates.get(i).response()]));
    return predictions;
  }

  /** Joins the candidates of the same name, of which there is one for each response. */
  List<Choice.Candidate> byName() {
    Map<String, List<Integer>> positions =
        IntStream.range(0, weights.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> candidates.get(i).name(), LinkedHashMap::new, Collectors.toList()));
    return positions.values().stream()
        .map(
            own ->
                new Choice.Candidate(
                    candidates.get(own.get(0)).name(),
                    own.stream().mapToDouble(i -> weights[i]).toArray(),
                    own.stream()
                        .map(candidates::get)
                        .mapToDouble(candidate -> rmse(candidate.residuals()))
                        .toArray(),
                    own.stream()
                        .map(candidates::get)
                        .mapToDouble(FittedCandidate::lambda)
                        .toArray(),
                    own.stream()
                        .map(candidates::get)
                        .mapToInt(FittedCandidate::components)
                        .toArray()))
        .toList();
  }

  private IntStream chosen() {
    return IntStream.range(0, weights.length).filter(i -> weights[i] > 0);
  }

  private double rmse(double[] residuals) {
    return Math.sqrt(data.weights().sumOfSquares(residuals) / data.weights().total());
  }

  private static double[] weigh(List<FittedCandidate> candidates, Dataset data, Compute compute) {
    double[] weights = new double[candidates.size()];
    for (int r = 0; r < data.responses().count(); r++) {
      int response = r;
      int[] own =
          IntStream.range(0, weights.length)
              .filter(i -> candidates.get(i).response() == response)
              .toArray();
      double[] found =
          GreedyWeights.of(
              Matrices.of(own.length, i -> candidates.get(own[i]).residuals()),
              data.weights(),
              compute);
      IntStream.range(0, own.length).forEach(i -> weights[own[i]] = found[i]);
    }
    return weights;
  }
}
