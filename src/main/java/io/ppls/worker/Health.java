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

/** The latest state of the poll thread and the broker probe, for other threads to read. */
final class Health {
  /** This is longer than any Kafka call on the poll thread may block. */
  private static final Duration STUCK_AFTER = Duration.ofMinutes(5);

  /**
   * What {@link TopicMonitor} found: how many topics can lose records, and hanging transactions.
   */
  record TopicState(int unsafeCount, List<TopicPartition> hanging) {}

  private record Heartbeat(
      long atNanos,
      @Nullable String problem,
      Scheduler.Load load,
      Map<TopicPartition, Ledger.Position> positions) {}

  private final Clock clock;
  private volatile Heartbeat last;
  private volatile boolean dead;
  private volatile boolean brokerUnreachable;
  private volatile long lag;
  private volatile boolean wasMember;
  private volatile TopicState topics = new TopicState(0, List.of());

  Health(Clock clock) {
    this.clock = clock;
    this.last = new Heartbeat(clock.nanos(), "connecting to Kafka", Scheduler.Load.NONE, Map.of());
  }

  void heartbeat(
      @Nullable String problem,
      Scheduler.Load load,
      Map<TopicPartition, Ledger.Position> positions) {
    last = new Heartbeat(clock.nanos(), problem, load, positions);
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

  void brokerUnreachable() {
    brokerUnreachable = true;
  }

  void brokerAnswered(long lag) {
    this.brokerUnreachable = false;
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
    return clock.hasElapsed(STUCK_AFTER, last.atNanos)
        ? Optional.of("the poll thread is stuck")
        : Optional.empty();
  }

  Optional<String> whyNotReady() {
    return whyNotLive()
        .or(() -> Optional.ofNullable(last.problem))
        .or(() -> brokerUnreachable ? Optional.of("Kafka does not answer") : Optional.empty())
        .or(
            () ->
                topics.hanging.stream()
                    .findFirst()
                    .map(partition -> "a hanging transaction hides the records of " + partition));
  }
}
