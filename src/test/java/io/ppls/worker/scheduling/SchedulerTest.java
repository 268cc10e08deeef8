package io.ppls.worker.scheduling;

import static io.ppls.worker.scheduling.ScriptedJobs.MEGABYTE;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.cluster.Checkpoint;
import io.ppls.testing.LoggedWarnings;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private static final double LONG_WORK = 1e12;
  private static final double MEDIUM_WORK = 1e10;

  @AutoClose private final ScriptedJobs jobs = new ScriptedJobs();
  private final Ledger ledger = ScriptedJobs.ledger(Checkpoint.at(0), "me", ScriptedJobs.TOPIC_TAG);

  @Test
  void smallJobsPassALargeOneOnlyWhileOlderJobsHoldItUp() throws InterruptedException {
    Task running = add(50, 0);
    Task large = add(95, 0);
    Task passer = add(10, 0);
    assertThat(jobs.start()).containsExactly(running, passer);

    jobs.finish(running);
    Task late = add(10, 0);
    assertThat(jobs.start()).isEmpty();

    jobs.finish(passer);
    assertThat(jobs.start()).containsExactly(large);
    jobs.finish(large);
    assertThat(jobs.start()).containsExactly(late);
  }

  @Test
  void aSuspectRunsAlone() throws InterruptedException {
    Task once = add(1, 1);
    Task twice = add(1, 2);
    assertThat(jobs.start()).containsExactly(once);

    jobs.finish(once);
    add(1, 0);
    assertThat(jobs.start()).containsExactly(twice);
    assertThat(jobs.start()).isEmpty();
  }

  @Test
  void aJobThatIsGivenUpNeedNotWaitToBeAloneAndCountsNoFurtherAttempt() {
    Task running = add(1, 0);
    Task hopeless = add(1, 4);

    assertThat(jobs.start()).containsExactly(running, hopeless);
    Ledger afterADeath = ScriptedJobs.successor(ledger, "other");
    assertThat(afterADeath.read(running.offset())).hasValue(1);
    assertThat(afterADeath.read(hopeless.offset())).hasValue(4);
  }

  @Test
  void retriesWaitTwiceAsLongEachTimeUpToHalfAMinute() throws InterruptedException {
    Task task = add(1, 0);
    jobs.start();

    for (long millis : List.of(500, 1_000, 2_000, 4_000, 8_000, 16_000, 30_000, 30_000)) {
      jobs.end(task, new RunOutcome.RetryLater());
      assertThat(ScriptedJobs.successor(ledger, "other").read(task.offset())).hasValue(0);
      jobs.clock.advance(ofMillis(millis - 1));
      assertThat(jobs.start()).isEmpty();
      jobs.clock.advance(ofMillis(1));
      assertThat(jobs.start()).containsExactly(task);
    }
    assertThat(task.timeRetrying()).isEqualTo(ofMillis(91_500));

    jobs.end(task, new RunOutcome.NeedsMemory(3 * MEGABYTE));
    assertThat(jobs.start()).containsExactly(task);
    assertThat(jobs.memory.reservedBytes()).isEqualTo(6 * MEGABYTE);
  }

  @Test
  void jobsOfALikeSizeFitOneAfterAnotherWhicheverIsPlannedFirst() throws InterruptedException {
    Task first = add(1, 0);
    Task second = add(1, 0);
    assertThat(jobs.start()).containsExactly(first, second);
    assertThat(jobs.plan(second, MEDIUM_WORK)).isFalse();
    assertThat(jobs.start()).isEmpty();
    assertThat(jobs.plan(first, 5 * MEDIUM_WORK)).isTrue();
    assertThat(jobs.start()).isEmpty();
    assertThat(ScriptedJobs.successor(ledger, "other").read(second.offset())).hasValue(0);

    Task late = add(1, 0);
    jobs.start();
    jobs.finish(first);
    assertThat(jobs.plan(late, MEDIUM_WORK))
        .as("a freed slot goes to the job that waits")
        .isFalse();
    assertThat(jobs.start()).containsExactly(second);
    assertThat(jobs.plan(second, MEDIUM_WORK)).isTrue();
  }

  @Test
  void jobsStartByPriorityAndThenAsTheyWereSent() throws InterruptedException {
    Task lowest = jobs.add(ledger, 1, "-2147483648");
    Task later = jobs.add(ledger, 3, "high");
    Task earlier = jobs.add(ledger, 2, "0");
    Task highest = jobs.add(ledger, 4, "10");
    Task high = jobs.add(ledger, 4, "9");
    List<Task> order = List.of(highest, high, earlier, later, lowest);
    order.forEach(task -> task.work = MEDIUM_WORK);
    for (Task task : order) {
      assertThat(jobs.start()).containsExactly(task);
      jobs.finish(task);
    }
  }

  @Test
  void noJobWaitsForAMuchLongerOneNorIsStarvedByMuchShorterOnes() throws InterruptedException {
    Task running = addPlanned(6 * MEDIUM_WORK);
    Task next = addPlanned(6 * MEDIUM_WORK);
    Task shorter = addPlanned(MEDIUM_WORK);
    Task tiny = addPlanned(1e6);
    Task alsoTiny = addPlanned(1e6);
    assertThat(jobs.start()).containsExactly(running, shorter, tiny, alsoTiny);
    jobs.finish(running);
    assertThat(jobs.start()).containsExactly(next);
  }

  @Test
  void anUnreadablePriorityIsLoggedOnce() {
    try (LoggedWarnings log = new LoggedWarnings(Scheduler.class)) {
      List.of(" 7 ", "1.5", "", "2147483648").forEach(priority -> jobs.add(ledger, 0, priority));
      assertThat(log.messages()).singleElement().asString().contains("ppls.priority", "jobs-0@1");
    }
    assertThat(jobs.start()).map(task -> task.priority).containsExactly(7, 0, 0, 0);
  }

  @Test
  void aLongJobWaitsForShorterOnesThatCameBeforeIt() {
    Task shorter = addPlanned(MEDIUM_WORK);
    addPlanned(LONG_WORK);
    assertThat(jobs.start()).containsExactly(shorter);
  }

  @Test
  void theLimitOnLongJobsHoldsWhateverTheirSizes() {
    Task longest = addPlanned(100 * LONG_WORK);
    addPlanned(LONG_WORK);
    assertThat(jobs.start()).containsExactly(longest);
  }

  @Test
  void oneMoreJobStartsAsAnotherIsAboutToEnd() {
    Task ending = addPlanned(MEDIUM_WORK);
    Task next = addPlanned(MEDIUM_WORK);
    addPlanned(MEDIUM_WORK);
    jobs.start();
    ending.progress = 0.95;
    assertThat(jobs.start()).containsExactly(next);
  }

  @Test
  void aJobThatIsSlowToReadLosesItsPlace() {
    Task downloading = add(1, 0);
    Task next = addPlanned(MEDIUM_WORK);
    assertThat(jobs.start()).containsExactly(downloading);
    jobs.clock.advance(Duration.ofSeconds(3));
    assertThat(jobs.start()).containsExactly(next);
  }

  @Test
  void jobsThatWaitForASlotDoNotStopTheSearchForShortOnes() {
    IntStream.range(0, 10).forEach(unused -> addPlanned(MEDIUM_WORK));
    assertThat(jobs.scheduler.hasEnoughWaiting()).isFalse();
  }

  @Test
  void aCancelledJobNeedsNoSlot() {
    Task first = add(1, 0);
    Task cancelled = add(1, 0);
    first.work = LONG_WORK;
    cancelled.work = LONG_WORK;
    cancelled.cancelRequested = true;

    assertThat(jobs.start()).containsExactly(first, cancelled);
    jobs.start();
    assertThat(cancelled.state()).isEqualTo(TaskState.RUNNING);
  }

  @Test
  void aDroppedJobGivesNoResultAndKeepsItsMemoryOnlyWhileItsThreadRuns()
      throws InterruptedException {
    Task running = add(10, 0);
    jobs.start();
    Task admitted = add(20, 0);
    jobs.scheduler.admit();

    jobs.scheduler.drop(running);
    jobs.scheduler.drop(admitted);

    assertThat(jobs.start()).isEmpty();
    assertThat(jobs.memory.reservedBytes()).isEqualTo(10 * MEGABYTE);
    assertThat(jobs.finish(running)).isEmpty();
    assertThat(jobs.memory.reservedBytes()).isZero();
  }

  @Test
  void aTaskCannotSkipItsAdmissionOrRunAgainOnceItIsDone() throws InterruptedException {
    Task task = add(1, 0);
    assertThatThrownBy(() -> task.moveTo(TaskState.RUNNING))
        .hasMessage("jobs-0@0 cannot go from WAITING to RUNNING");

    jobs.start();
    assertThat(jobs.finish(task)).hasSize(1);
    assertThatThrownBy(() -> task.moveTo(TaskState.WAITING)).hasMessageContaining("from DONE");
  }

  @Test
  void aLeaseGrowsOrGivesWayButNeverPassesTheLimit() {
    MemoryBudget.Lease first = jobs.memory.lease(MEGABYTE).orElseThrow();
    MemoryBudget.Lease second = jobs.memory.lease(MEGABYTE).orElseThrow();
    first.use(60 * MEGABYTE);

    assertThatThrownBy(() -> second.use(60 * MEGABYTE)).isInstanceOf(MemoryBudget.Shortage.class);
    assertThatThrownBy(() -> first.use(Long.MAX_VALUE)).hasMessageContaining("limit is 100 MB");
    assertThat(jobs.memory.reservedBytes()).isEqualTo(61 * MEGABYTE);
  }

  private Task addPlanned(double work) {
    Task task = add(1, 0);
    task.work = work;
    return task;
  }

  private Task add(long megabytes, int deaths) {
    Task task = jobs.add(ledger);
    task.deaths = deaths;
    task.neededBytes = megabytes * MEGABYTE;
    return task;
  }
}
