package io.ppls.worker.handover;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.cluster.Checkpoint;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.RunOutcome;
import io.ppls.worker.scheduling.ScriptedJobs;
import io.ppls.worker.scheduling.Task;
import io.ppls.worker.scheduling.TaskState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HandoversTest {
  private static final Duration TIME_LIMIT = Duration.ofHours(1);

  @AutoClose private final ScriptedJobs jobs = new ScriptedJobs();
  private final Ledger ledger = ScriptedJobs.ledger(Checkpoint.at(0), "me", ScriptedJobs.TOPIC_TAG);
  private final List<Publication> handedOver = new ArrayList<>();
  private final Handovers handovers =
      new Handovers(jobs.scheduler, TIME_LIMIT, jobs.clock, handedOver::add);

  @Test
  void shortJobsAreLentOnlyIfTheyHaveRunForOverASecond() {
    Task older = start();
    jobs.clock.advance(ofMillis(1));
    Task younger = start();
    jobs.clock.advance(ofSeconds(1));

    handovers.lend(ledger);

    assertThat(older.state()).isEqualTo(TaskState.LENT);
    assertThat(younger.state()).isEqualTo(TaskState.RUNNING);
    Ledger next = ScriptedJobs.successor(ledger, "other");
    assertThat(next.wasLent(older.offset())).isTrue();
    assertThat(next.wasLent(younger.offset())).isFalse();
  }

  @Test
  void aJobWithASlotIsLentAndHandedOverHoweverBrieflyItHasRun() throws InterruptedException {
    Task task = start();
    jobs.plan(task, 1e10);
    handovers.lend(ledger);
    assertThat(task.state()).isEqualTo(TaskState.LENT);
    handovers.close(ledger, List.of());
    jobs.finish(task).forEach(handovers::hold);
    assertThat(handedOver).extracting(Publication::task).containsExactly(task);
  }

  @Test
  void aLentJobIsDroppedAtTheTimeLimitWhichCountsFromTheHandover() {
    Task running = start();
    Task waiting = jobs.add(ledger);
    jobs.clock.advance(ofMinutes(30));
    handovers.close(ledger, List.of());
    assertThat(waiting.state()).isEqualTo(TaskState.DROPPED);

    expireAfter(TIME_LIMIT.minusMillis(1));
    assertThat(running.state()).isEqualTo(TaskState.LENT);
    expireAfter(ofMillis(1));
    assertThat(running.state()).isEqualTo(TaskState.DROPPED);
  }

  @Test
  void aJobWhosePartitionComesBackGoesOnWithoutALimitAndIsNotReadAgain() {
    Task task = start();
    handovers.close(ledger, List.of());
    Ledger next = ScriptedJobs.successor(ledger, "me");

    assertThat(handovers.adopt(next)).isEmpty();
    expireAfter(TIME_LIMIT);

    assertThat(task.state()).isEqualTo(TaskState.RUNNING);
    assertThat(task.ledger).isSameAs(next);
    assertThat(next.read(task.offset())).isEmpty();
  }

  @Test
  void aLentJobThatMustStartAgainIsLeftToTheNewOwner() throws InterruptedException {
    Task task = start();
    handovers.close(ledger, List.of());

    jobs.end(task, new RunOutcome.NeedsMemory(1));

    assertThat(task.state()).isEqualTo(TaskState.DROPPED);
    assertThat(jobs.start()).isEmpty();
  }

  @Test
  void workThatAnotherOwnerHasPublishedIsNotAdopted() throws InterruptedException {
    Task running = start();
    Task finished = start();
    handovers.close(ledger, jobs.finish(finished));

    assertThat(handovers.adopt(ScriptedJobs.ledger(Checkpoint.at(2), "me", ScriptedJobs.TOPIC_TAG)))
        .isEmpty();
    assertThat(running.state()).isEqualTo(TaskState.DROPPED);
  }

  @Test
  void workOfAnEarlierTopicOfTheSameNameIsNotAdopted() throws InterruptedException {
    Task running = start();
    Task finished = start();
    handovers.close(ledger, jobs.finish(finished));
    Ledger otherTopic = ScriptedJobs.ledger(Checkpoint.at(0), "me", "0000000000000001");
    otherTopic.read(running.offset());
    otherTopic.read(finished.offset());

    assertThat(handovers.adopt(otherTopic)).isEmpty();
    assertThat(running.state()).isEqualTo(TaskState.DROPPED);
  }

  @Test
  void resultsAreHeldForTwoMinutesAndOnlySlowOnesAreHandedOver() throws InterruptedException {
    Task slow = start();
    Task quick = start();
    List<Publication> quickResult = jobs.finish(quick);
    jobs.clock.advance(ofSeconds(2));
    handovers.close(ledger, quickResult);
    jobs.clock.advance(ofMillis(1));
    jobs.finish(slow).forEach(handovers::hold);

    expireAfter(ofMinutes(2).minusMillis(1));

    assertThat(handedOver).extracting(Publication::task).containsExactly(slow);
    assertThat(handovers.adopt(ScriptedJobs.successor(ledger, "me")))
        .extracting(Publication::task)
        .containsExactly(slow);
    assertThat(handovers.holdsResults()).isFalse();
  }

  private Task start() {
    Task task = jobs.add(ledger);
    jobs.start();
    return task;
  }

  private void expireAfter(Duration time) {
    jobs.clock.advance(time);
    handovers.expire();
  }
}
