package io.ppls.model;

import io.ppls.data.Dataset;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The sum of some members' predictions.
 *
 * @param filling fills the gaps of a row before any member sees it
 * @param trainingRows [row][input], with gaps filled: what the points of every kernel were made of
 */
public record BlendedModel(
    int predictors, LearnedPreprocessing filling, List<Member> members, double[][] trainingRows)
    implements Calibration {
  /** Merges the members that can be merged. The rows are kept only if a kernel needs them. */
  public static BlendedModel of(
      int predictors,
      LearnedPreprocessing filling,
      List<Member> given,
      Supplier<double[][]> trainingRows) {
    List<Member> merged = new ArrayList<>();
    for (Member member : given) {
      Member simple = member.simplified(predictors);
      IntStream.range(0, merged.size())
          .filter(i -> merged.get(i).hasFeaturesOf(simple))
          .findFirst()
          .ifPresentOrElse(
              i -> merged.set(i, merged.get(i).plus(simple)), () -> merged.add(simple));
    }
    boolean hasKernel =
        merged.stream().anyMatch(member -> member.model().features().kernel() != null);
    return new BlendedModel(
        predictors, filling, List.copyOf(merged), hasKernel ? trainingRows.get() : new double[0][]);
  }

  /** The blend as one ordinary model, if it is no more than that. */
  public Optional<FittedModel> asOne() {
    Member first = members.get(0);
    if (members.size() > 1 || !first.takesAll(predictors)) {
      return Optional.empty();
    }
    FeatureMap features = first.model().features();
    LearnedPreprocessing preprocessing =
        new LearnedPreprocessing(filling.fillValues(), features.preprocessing().steps());
    return Optional.of(
        new FittedModel(
            new FeatureMap(preprocessing, features.terms(), features.kernel()),
            first.model().intercepts(),
            first.model().coefficients()));
  }

  /** The filling of gaps, and then the first steps that all members share. */
  public LearnedPreprocessing sharedPreprocessing() {
    List<LearnedStep> first = members.get(0).model().features().preprocessing().steps();
    int shared =
        members.stream()
            .mapToInt(member -> member.takesAll(predictors) ? member.stepsInCommon(first) : 0)
            .min()
            .orElseThrow();
    return new LearnedPreprocessing(filling.fillValues(), first.subList(0, shared));
  }

  @Override
  public double[][] predict(Dataset data, Compute compute) {
    Ranges chunks = Ranges.ofSize(data.rowCount(), 4 * FittedModel.CHUNK);
    IntFunction<double[][]> chunk =
        i ->
            predict(
                Matrices.of(
                    chunks.end(i) - chunks.start(i), row -> data.inputs(chunks.start(i) + row)),
                compute);
    return compute.map(chunks.count(), chunk).stream()
        .flatMap(Arrays::stream)
        .toArray(double[][]::new);
  }

  /** [row][response], from [row][input]. Fills the gaps of those in place. */
  public double[][] predict(double[][] inputs, Compute compute) {
    for (double[] row : inputs) {
      filling.apply(row);
    }
    double[][] sums = Matrices.zeros(inputs.length, members.get(0).model().intercepts().length);
    for (Member member : members) {
      double[][] features =
          member
              .model()
              .features()
              .apply(Member.inputs(inputs, member.predictors(), predictors), compute);
      for (int row = 0; row < sums.length; row++) {
        Vectors.add(member.model().predict(features[row]), sums[row]);
      }
    }
    return sums;
  }
}
