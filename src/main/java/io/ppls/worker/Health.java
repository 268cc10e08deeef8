package io.ppls.worker;

import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What the poll thread and the broker probe last said, for other threads to read. */
final class Health {
  /** Longer than any Kafka call on the poll thread may block. */
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(5);

  /**
   * What {@link TopicMonitor} found.
   *
   * @param unsafe how many topics have too few replicas
   */
  record TopicState(int unsafe, List<TopicPartition> hanging) {}

  private record Beat(
      long atNanos,
      @Nullable String problem,
      Scheduler.Load load,
      Map<TopicPartition, Ledger.Position> positions) {}

  private final Clock clock;
  private volatile Beat last;
  private volatile boolean dead;
  private volatile boolean brokerAway;
  private volatile long lag;
  private volatile boolean wasMember;
  private volatile TopicState topics = new TopicState(0, List.of());

  Health(Clock clock) {
    this.clock = clock;
    this.last = new Beat(clock.nanos(), "connecting to Kafka", Scheduler.Load.NONE, Map.of());
  }

  void beat(
      @Nullable String problem,
      Scheduler.Load load,
      Map<TopicPartition, Ledger.Position> positions) {
    last = new Beat(clock.nanos(), problem, load, positions);
  }

  void joined() {
    wasMember = true;
  }

  boolean wasMember() {
    return wasMember;
  }

  void topicsSeen(TopicState state) {
    topics = state;
  }

  TopicState topics() {
    return topics;
  }

  void pollThreadDied() {
    dead = true;
  }

  void brokerAway() {
    brokerAway = true;
  }

  void brokerAnswered(long lag) {
    this.brokerAway = false;
    this.lag = lag;
  }

  Scheduler.Load load() {
    return last.load;
  }

  Map<TopicPartition, Ledger.Position> positions() {
    return last.positions;
  }

  long lag() {
    return lag;
  }

  Optional<String> whyNotLive() {
    if (dead) {
      return Optional.of("the poll thread has died");
    }
    return clock.hasElapsed(LONGEST_SILENCE, last.atNanos)
        ? Optional.of("the poll thread is stuck")
        : Optional.empty();
  }

  Optional<String> whyNotReady() {
    return whyNotLive()
        .or(() -> Optional.ofNullable(last.problem))
        .or(() -> brokerAway ? Optional.of("Kafka does not answer") : Optional.empty())
        .or(
            () ->
                topics.hanging.stream()
                    .findFirst()
                    .map(partition -> "a hanging transaction hides the records of " + partition));
  }
}
