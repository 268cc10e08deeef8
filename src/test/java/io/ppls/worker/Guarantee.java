package io.ppls.worker;

import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.testing.Jobs;
import io.ppls.testing.Topology;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;

/** One promise of the worker, which is checked against everything that a run published. */
enum Guarantee {
  NOTHING_LOST(
      seen -> seen.sent().keySet().stream().filter(origin -> !seen.results().containsKey(origin))),
  NOTHING_REPEATED(seen -> where(seen.results(), (origin, results) -> results.size() > 1)),
  NOTHING_INVENTED(
      seen -> where(seen.results(), (origin, results) -> !seen.sent().containsKey(origin))),

  /** No innocent job is blamed, and no bad one passes. */
  RIGHT_OUTCOME(
      seen ->
          where(
              seen.results(),
              (origin, results) ->
                  !Topology.outcome(results.get(0)).equals(seen.sent().get(origin)))),

  RIGHT_NUMBERS(
      seen -> {
        double expected = Jobs.quickRmse();
        return where(
            seen.results(),
            (origin, results) ->
                results.get(0).getSelected() != null
                    && Math.abs(results.get(0).getSelected().getRmse().get(0) - expected) > 1e-9);
      }),

  ONE_METRICS_RECORD_EACH(
      seen ->
          seen.sent().keySet().stream()
              .filter(origin -> seen.metrics().getOrDefault(origin, List.of()).size() != 1)),

  DEAD_LETTERS_MATCH(
      seen ->
          where(
              seen.sent(),
              (origin, outcome) ->
                  seen.deadLetters().getOrDefault(origin, 0L)
                      != (outcome.matches("UNDECODABLE|TOO_MANY_ATTEMPTS") ? 1 : 0)));

  /**
   * What was sent and what a read_committed reader got, by origin (partition@offset).
   *
   * @param sent the outcome that each record should have
   */
  record Seen(
      Map<String, String> sent,
      Map<String, List<FitResult>> results,
      Map<String, List<JobMetrics>> metrics,
      Map<String, Long> deadLetters) {}

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Seen, Stream<String>> offenders;

  Guarantee(Function<Seen, Stream<String>> offenders) {
    this.offenders = offenders;
  }

  /** The guarantees that a run broke, each with some of the records concerned. */
  static Map<Guarantee, List<String>> broken(Seen seen) {
    Map<Guarantee, List<String>> broken = new EnumMap<>(Guarantee.class);
    Arrays.stream(values())
        .forEach(
            guarantee -> broken.put(guarantee, guarantee.offenders.apply(seen).limit(10).toList()));
    broken.values().removeIf(List::isEmpty);
    return broken;
  }

  private static <T> Stream<String> where(Map<String, T> byOrigin, BiPredicate<String, T> offends) {
    return byOrigin.keySet().stream().filter(origin -> offends.test(origin, byOrigin.get(origin)));
  }
}
