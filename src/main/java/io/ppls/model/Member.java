package io.ppls.model;

import io.ppls.data.Stretch;
import io.ppls.design.Indicators;
import io.ppls.design.Terms;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import io.ppls.preprocessing.SavitzkyGolay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One term of a blend. Its coefficients include its weight.
 *
 * @param predictors positions among the blend's; its categories are all of the blend's
 */
public record Member(String name, int[] predictors, FittedModel model) {
  /** Of a model with one response, as that response among so many. */
  public static Member forResponse(
      String name, int[] predictors, FittedModel model, int response, int responses) {
    double[][] coefficients = Matrices.zeros(responses, model.coefficients()[0].length);
    coefficients[response] = model.coefficients()[0];
    return new Member(
        name,
        predictors,
        new FittedModel(
            model.features(),
            Vectors.of(responses, r -> r == response ? model.intercepts()[0] : 0),
            coefficients));
  }

  public Member times(double weight) {
    return new Member(
        name,
        predictors,
        new FittedModel(
            model.features(),
            Vectors.times(weight, model.intercepts()),
            Matrices.of(
                model.intercepts().length, r -> Vectors.times(weight, model.coefficients()[r]))));
  }

  /** [row][its input], from the blend's inputs, of which the first so many are predictors. */
  public static double[][] inputs(double[][] all, int[] predictors, int count) {
    double[][] own = new double[all.length][];
    for (int row = 0; row < own.length; row++) {
      int levels = all[row].length - count;
      own[row] = new double[predictors.length + levels];
      for (int j = 0; j < predictors.length; j++) {
        own[row][j] = all[row][predictors[j]];
      }
      System.arraycopy(all[row], count, own[row], predictors.length, levels);
    }
    return own;
  }

  /** Whether it has all of so many predictors, in their order. */
  public boolean takesAll(int count) {
    return Arrays.equals(predictors, IntStream.range(0, count).toArray());
  }

  /** How many of its first steps are those. */
  int stepsInCommon(List<LearnedStep> others) {
    List<LearnedStep> own = model.features().preprocessing().steps();
    return (int)
        IntStream.range(0, Math.min(own.size(), others.size()))
            .takeWhile(i -> own.get(i).step().equals(others.get(i).step()))
            .count();
  }

  /** With a member of the same features. */
  Member plus(Member other) {
    double[] intercepts = model.intercepts().clone();
    double[][] coefficients = Matrices.copy(model.coefficients());
    Vectors.add(other.model.intercepts(), intercepts);
    Matrices.addScaled(1, other.model.coefficients(), coefficients);
    return new Member(
        name, predictors, new FittedModel(model.features(), intercepts, coefficients));
  }

  boolean hasFeaturesOf(Member other) {
    return Arrays.equals(predictors, other.predictors)
        && model.features().matches(other.model.features());
  }

  /**
   * The same member in the form that most others share. If it is linear in its preprocessed row,
   * any filters at the end are moved into its coefficients, and without steps it takes all
   * predictors.
   */
  Member simplified(int count) {
    FeatureMap features = model.features();
    if (features.kernel() != null || !features.terms().splines().isEmpty()) {
      return this;
    }
    List<LearnedStep> steps = new ArrayList<>(features.preprocessing().steps());
    double[][] coefficients = Matrices.copy(model.coefficients());
    while (!steps.isEmpty()
        && steps.get(steps.size() - 1).transform() instanceof SavitzkyGolay filter) {
      Stretch stretch = steps.remove(steps.size() - 1).stretch();
      Arrays.stream(coefficients).forEach(weights -> filter.moveInto(weights, stretch));
    }
    List<Indicators> categories = features.terms().categories();
    int[] taken = steps.isEmpty() ? IntStream.range(0, count).toArray() : predictors;
    FeatureMap simpler =
        new FeatureMap(
            new LearnedPreprocessing(new double[0], steps),
            new Terms(taken.length, List.of(), categories),
            null);
    String words =
        steps.stream()
            .map(step -> step.step().inWords())
            .distinct()
            .collect(Collectors.joining(", "));
    return new Member(
        steps.isEmpty() ? "linear" : words + ", linear",
        taken,
        new FittedModel(
            simpler,
            model.intercepts(),
            steps.isEmpty()
                ? Matrices.of(coefficients.length, r -> spread(coefficients[r], count))
                : coefficients));
  }

  private double[] spread(double[] coefficients, int count) {
    int levels = coefficients.length - predictors.length;
    double[] all = new double[count + levels];
    for (int j = 0; j < predictors.length; j++) {
      all[predictors[j]] = coefficients[j];
    }
    System.arraycopy(coefficients, predictors.length, all, count, levels);
    return all;
  }
}
