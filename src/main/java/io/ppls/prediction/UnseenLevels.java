package io.ppls.prediction;

import static io.ppls.error.Names.quote;

import io.ppls.error.Names;
import io.ppls.error.Numbers;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns levels' names into a model's inputs, and keeps count of those that the model never saw. */
final class UnseenLevels {
  /** More names than these are not remembered, so that a long file takes no memory. */
  private static final int MOST_NAMES = 100;

  private final Predictor predictor;
  private final List<Set<String>> names;
  private final long[] rows;

  UnseenLevels(Predictor predictor) {
    this.predictor = predictor;
    this.names =
        Stream.<Set<String>>generate(LinkedHashSet::new)
            .limit(predictor.calibration().variables().categoryNames().size())
            .toList();
    this.rows = new long[names.size()];
  }

  /** One row's inputs, from its predictors and the name of its level in each category. */
  double[] inputs(double[] predictors, IntFunction<String> level) {
    double[] inputs = Arrays.copyOf(predictors, predictors.length + rows.length);
    for (int c = 0; c < rows.length; c++) {
      String name = level.apply(c);
      inputs[predictors.length + c] = predictor.level(c, name);
      if (inputs[predictors.length + c] == Predictor.UNSEEN) {
        rows[c]++;
        if (names.get(c).size() < MOST_NAMES) {
          names.get(c).add(name);
        }
      }
    }
    return inputs;
  }

  List<String> warnings() {
    return IntStream.range(0, rows.length)
        .filter(c -> rows[c] > 0)
        .mapToObj(
            c ->
                "In "
                    + Numbers.count(rows[c], "row")
                    + ", "
                    + quote(predictor.calibration().variables().categoryNames().get(c))
                    + " has a level that no training row had ("
                    + Names.some(List.copyOf(names.get(c)))
                    + "). The training average stands in for it.")
        .toList();
  }
}
