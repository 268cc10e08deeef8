package io.ppls.prediction;

import io.ppls.error.Names;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Watches for negative predictions of a response that was never negative in the training rows. */
final class NegativeValues {
  private final Variables variables;
  private final List<RowTally> rows;

  NegativeValues(Variables variables) {
    this.variables = variables;
    this.rows = Stream.generate(RowTally::new).limit(variables.responseMinimums().length).toList();
  }

  /** The label may be empty. */
  void watch(double[] predicted, long number, String label) {
    for (int r = 0; r < rows.size(); r++) {
      if (predicted[r] < 0 && variables.responseMinimums()[r] >= 0) {
        rows.get(r).add(number, label);
      }
    }
  }

  List<String> warnings() {
    return IntStream.range(0, rows.size())
        .filter(r -> !rows.get(r).isEmpty())
        .mapToObj(
            r ->
                "%s was never negative in the training rows, but is predicted so in %s. Read that as near zero, or as outside the model."
                    .formatted(Names.quote(variables.responses().get(r)), rows.get(r)))
        .toList();
  }
}
