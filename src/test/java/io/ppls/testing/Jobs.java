package io.ppls.testing;

import io.ppls.avro.FitJob;
import java.util.stream.IntStream;

/** Jobs for tests that care about delivery, not numbers. */
public final class Jobs {
  private static final Sample SMALL = Sample.random(1, 20, 4, 1);

  private Jobs() {}

  public static FitJob quick(String id) {
    return SMALL.job(id, "");
  }

  public static double quickRmse() {
    return SMALL.fit("").getSelected().getRmse().get(0);
  }

  /** Real arithmetic that would go on for minutes, in little memory. */
  public static FitJob endless(String id) {
    String lambdas = IntStream.rangeClosed(1, 100).boxed().toList().toString();
    return Sample.random(1, 200, 100, 1)
        .job(
            id,
            "'scale': true, 'validation': {'repeats': 5000}, 'penalty': {'type': 'DIFFERENCE', 'lambdas': "
                + lambdas
                + "}");
  }
}
