package io.ppls.model;

import io.ppls.data.Dataset;
import io.ppls.design.Spline;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A fitted model, as a tree: sums and transformations lead to sets of coefficients. Its inputs are
 * a row's predictors, followed by the position of its level in each category.
 */
public sealed interface Model permits Linear, Transformed, Sum, Classifier {

  /** Has a method for each kind of model, so that the compiler finds every walk that lacks one. */
  interface Visitor<T> {
    T linear(Linear model);

    T transformed(Transformed model);

    T sum(Sum model);

    T classifier(Classifier model);
  }

  <T> T accept(Visitor<T> visitor);

  /** Predicts [row][response] from [row][input]. It may overwrite the inputs. */
  double[][] predict(double[][] inputs, Compute compute);

  /** Returns the model that predicts {@code offset + slope * prediction} for each response. */
  Model rescaled(double[] slopes, double[] offsets);

  /** Lists each set of coefficients in the tree, with all the stages that lead to it. */
  List<Regression> regressions();

  /** Predicts [row][response] for a dataset with the model's predictors and categories. */
  default double[][] predict(Dataset data, Compute compute) {
    return data.mapInputs(rows -> predict(rows, compute), compute).stream()
        .flatMap(Arrays::stream)
        .toArray(double[][]::new);
  }

  /** The model, or a classifier's scores, as one regression on all inputs, if it is no more. */
  default Optional<Regression> single() {
    List<Regression> all = regressions();
    return Optional.of(all.get(0))
        .filter(only -> all.size() == 1 && only.features().usesAllInputs());
  }

  /** The filling of gaps, and the first preprocessing steps that all of its regressions share. */
  default LearnedPreprocessing sharedPreprocessing() {
    List<Pipeline> all = regressions().stream().map(Regression::features).toList();
    LearnedPreprocessing first = all.get(0).preprocessing();
    int shared =
        all.stream()
            .mapToInt(
                other -> other.usesAllInputs() ? first.stepsInCommon(other.preprocessing()) : 0)
            .min()
            .orElseThrow();
    return new LearnedPreprocessing(first.fillValues(), first.steps().subList(0, shared));
  }

  /** One spline per predictor if the model is a sum of fitted curves, and otherwise none. */
  default List<Spline> curves() {
    return single().map(Regression::curves).orElse(List.of());
  }
}
