package io.ppls.engine;

import io.ppls.data.Fold;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Some folds, each at a range of lambda indices. Its trials are numbered fold by fold. */
record Grid(List<Fold> folds, int fromLambda, int toLambda) {
  int lambdas() {
    return toLambda - fromLambda;
  }

  int trials() {
    return folds.size() * lambdas();
  }

  /** The folds that pass a test, and the others. */
  record Partition(Grid passed, Grid others) {}

  Partition partition(Predicate<Fold> test) {
    List<Fold> passed = new ArrayList<>();
    List<Fold> others = new ArrayList<>();
    folds.forEach(fold -> (test.test(fold) ? passed : others).add(fold));
    return new Partition(
        new Grid(passed, fromLambda, toLambda), new Grid(others, fromLambda, toLambda));
  }

  Grid atLambda(int lambda) {
    return new Grid(folds, lambda, lambda + 1);
  }

  /** Splits a range of trial numbers into one grid for each fold that it touches. */
  List<Grid> byFold(int from, int to) {
    List<Grid> parts = new ArrayList<>();
    for (int trial = from; trial < to; ) {
      int first = fromLambda + trial % lambdas();
      int count = Math.min(toLambda - first, to - trial);
      parts.add(new Grid(List.of(folds.get(trial / lambdas())), first, first + count));
      trial += count;
    }
    return parts;
  }
}
