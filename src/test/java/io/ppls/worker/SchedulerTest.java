package io.ppls.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.cluster.Checkpoint;
import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private static final long MEGABYTE = 1_000_000;

  private final Ledger ledger =
      new Ledger(new TopicPartition("jobs", 0), Checkpoint.at(0), "me", "fedcba9876543210");
  private final MemoryBudget memory = new MemoryBudget(100 * MEGABYTE);
  private final Scheduler scheduler =
      new Scheduler(
          (task, lease) -> new RunOutcome.Cancelled(),
          memory,
          new WorkerLimits(
              memory.limitBytes, MEGABYTE, 4, 2, 4, Duration.ZERO, Duration.ZERO, Duration.ZERO));

  @Test
  void smallJobsPassALargeOneOnlyWhileOlderJobsHoldItUp() throws InterruptedException {
    Task running = add(50, 0);
    Task large = add(95, 0);
    Task passer = add(10, 0);
    assertThat(scheduler.admit()).containsExactly(running, passer);

    end(running);
    Task late = add(10, 0);
    assertThat(scheduler.admit()).isEmpty();

    end(passer);
    assertThat(scheduler.admit()).containsExactly(large);
    end(large);
    assertThat(scheduler.admit()).containsExactly(late);
  }

  @Test
  void aSuspectRunsAlone() throws InterruptedException {
    Task once = add(1, 1);
    Task twice = add(1, 2);
    assertThat(scheduler.admit()).containsExactly(once);

    end(once);
    add(1, 0);
    assertThat(scheduler.admit()).containsExactly(twice);
    assertThat(scheduler.admit()).isEmpty();
  }

  @Test
  void aJobThatIsGivenUpNeedNotWaitToBeAlone() {
    Task running = add(1, 0);
    Task hopeless = add(1, 4);
    assertThat(scheduler.admit()).containsExactly(running, hopeless);
  }

  @Test
  void aLeaseGrowsOrGivesWayButNeverPassesTheLimit() {
    MemoryBudget.Lease first = memory.lease(MEGABYTE).orElseThrow();
    MemoryBudget.Lease second = memory.lease(MEGABYTE).orElseThrow();
    first.use(60 * MEGABYTE);

    assertThatThrownBy(() -> second.use(60 * MEGABYTE)).isInstanceOf(MemoryBudget.Shortage.class);
    assertThatThrownBy(() -> first.use(Long.MAX_VALUE)).hasMessageContaining("limit is 100 MB");
    assertThat(memory.reservedBytes()).isEqualTo(61 * MEGABYTE);
  }

  private Task add(long megabytes, int deaths) {
    Task task = new Task(ledger, new ConsumerRecord<>("jobs", 0, 0, null, null), deaths);
    scheduler.add(task);
    task.neededBytes = megabytes * MEGABYTE;
    return task;
  }

  private void end(Task task) throws InterruptedException {
    scheduler.cancel(task::equals);
    scheduler.start(task);
    scheduler.collect(Duration.ofMinutes(1));
  }
}
