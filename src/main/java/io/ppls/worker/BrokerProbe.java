package io.ppls.worker;

import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Offsets;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.DaemonThreads;
import io.ppls.worker.scheduling.Ledger;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Asks the broker every second for the end offsets of the assigned partitions. A consumer neither
 * reports that its broker is gone nor learns how far a paused partition has grown.
 */
final class BrokerProbe implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 5_000;
  private static final int PROBES_PER_TOPIC_CHECK = 5;

  private final Clients clients;
  private final Health health;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("ppls-probe"));
  private final TopicMonitor monitor;
  private volatile @Nullable Admin admin;
  private long probes;

  BrokerProbe(Clients clients, Health health, Clock clock) {
    this.clients = clients;
    this.health = health;
    this.monitor = new TopicMonitor(clients, health, clock);
  }

  void start() {
    Future<?> unused = timer.scheduleWithFixedDelay(this::probe, 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    Optional.ofNullable(admin).ifPresent(client -> client.close(Duration.ZERO));
  }

  private void probe() {
    try {
      if (admin == null) {
        admin = clients.admin();
      }
      health.brokerAnswered(lag(admin));
      if (health.wasMember() && probes++ % PROBES_PER_TOPIC_CHECK == 0) {
        monitor.check(admin);
      }
    } catch (RuntimeException e) {
      health.brokerUnreachable();
    }
  }

  private long lag(Admin client) {
    Map<TopicPartition, Ledger.Position> positions = health.positions();
    if (positions.isEmpty()) {
      Futures.get(
          client.describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MILLIS)).nodes());
      return 0;
    }
    Map<TopicPartition, Long> starts = Offsets.starts(client, positions.keySet());
    Map<TopicPartition, Long> ends =
        Offsets.ends(client, positions.keySet(), IsolationLevel.READ_COMMITTED);
    long lag = 0;
    for (Map.Entry<TopicPartition, Ledger.Position> entry : positions.entrySet()) {
      long from = Math.max(entry.getValue().nextToRead(), starts.getOrDefault(entry.getKey(), 0L));
      lag +=
          entry.getValue().unfinished() + Math.max(0, ends.getOrDefault(entry.getKey(), 0L) - from);
    }
    return lag;
  }
}
