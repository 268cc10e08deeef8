package io.ppls.worker.handover;

import static io.ppls.worker.scheduling.TaskState.ELSEWHERE;
import static io.ppls.worker.scheduling.TaskState.WAITING;
import static java.time.Duration.ZERO;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.JobCancel;
import io.ppls.avro.JobNote;
import io.ppls.avro.Phase;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.ScriptedJobs;
import io.ppls.worker.scheduling.Task;
import io.ppls.worker.scheduling.TaskState;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TakeoversTest {
  private static final String PREVIOUS = "0123456789abcdef";
  private static final long NOTE_OFFSET = 17;

  @AutoClose private final ScriptedJobs jobs = new ScriptedJobs();
  private final Peers peers = new Peers("me", ofSeconds(10), jobs.clock);
  private final Takeovers takeovers = new Takeovers(peers, ofSeconds(60), jobs.clock);

  @Test
  void aJobThatWasWaitingMayStartAtOnce() {
    assertThat(stateAfter(ZERO, inherit(JobState.WAITING))).isEqualTo(WAITING);
  }

  @Test
  void aLentJobWaitsThreeSecondsForTheFirstNote() {
    Task task = inherit(JobState.LENT);

    assertThat(stateAfter(ofMillis(2_999), task)).isEqualTo(ELSEWHERE);
    assertThat(jobs.start()).isEmpty();
    assertThat(stateAfter(ofMillis(1), task)).isEqualTo(WAITING);
  }

  @Test
  void aLentJobStartsHereWhenItsWorkerFallsSilent() {
    Task task = inherit(JobState.LENT);
    hear(listing(task));

    assertThat(stateAfter(ofMillis(9_999), task)).isEqualTo(ELSEWHERE);
    assertThat(stateAfter(ofMillis(1), task)).isEqualTo(WAITING);
  }

  @Test
  void aLentJobStartsHereAfterTheTimeLimitEvenIfItIsStillListed() {
    Task task = inherit(JobState.LENT);
    jobs.clock.advance(ofSeconds(62));
    hear(listing(task));

    assertThat(stateAfter(ofMillis(999), task)).isEqualTo(ELSEWHERE);
    assertThat(stateAfter(ofMillis(1), task)).isEqualTo(WAITING);
  }

  @Test
  void aResultThatIsHandedOverEndsTheWait() {
    Task task = inherit(JobState.LENT);
    JobNote done = listing(task);
    done.setResult(ByteBuffer.allocate(1));
    hear(done);

    assertThat(stateAfter(ZERO, task)).isEqualTo(WAITING);
    assertThat(task.handedOverAt).isEqualTo(NOTE_OFFSET);
  }

  @Test
  void onlyANoteWrittenAfterTheTakeoverTakesBackADeath() {
    hear();
    Task task = inherit(JobState.RUNNING);

    assertThat(stateAfter(ofSeconds(9), task)).isEqualTo(ELSEWHERE);
    assertThat(task.deaths).isEqualTo(1);

    hear();
    assertThat(stateAfter(ZERO, task)).isEqualTo(WAITING);
    assertThat(task.deaths).isZero();
  }

  @Test
  void aSilentWorkerCountsAsADeath() {
    hear();
    Task task = inherit(JobState.RUNNING);

    assertThat(stateAfter(ofSeconds(10), task)).isEqualTo(WAITING);
    assertThat(task.deaths).isEqualTo(1);
  }

  @Test
  void aCancellationReachesBothSidesOfAHandover() {
    Task lent = inherit(JobState.WAITING);
    jobs.start();
    lent.moveTo(TaskState.LENT);
    lent.ledger.close();
    Task awaited = inherit(JobState.LENT);

    peers.add(new JobCancel("job", 0, lent.offset(), lent.id.timestamp()));

    assertThat(stateAfter(ZERO, awaited)).isEqualTo(WAITING);
    assertThat(stateAfter(ZERO, lent)).isEqualTo(TaskState.LENT);
    assertThat(List.of(lent, awaited)).allMatch(task -> task.cancelRequested);
  }

  /** Reads a job that the partition's previous owner committed in this state. */
  private Task inherit(JobState state) {
    Ledger previous = ScriptedJobs.ledger(Checkpoint.at(0), PREVIOUS, ScriptedJobs.TOPIC_TAG);
    previous.read(0);
    previous.set(0, 0, state);
    return jobs.add(ScriptedJobs.successor(previous, "me"));
  }

  private TaskState stateAfter(Duration time, Task task) {
    jobs.clock.advance(time);
    takeovers.review(task);
    return task.state();
  }

  private void hear(JobNote... listed) {
    peers.add(
        new WorkerNote("previous", PREVIOUS, Phase.WORKING, List.of(), List.of(listed)),
        NOTE_OFFSET,
        ZERO);
  }

  private static JobNote listing(Task task) {
    return new JobNote("job", 0, task.offset(), task.id.timestamp(), 0.0, null);
  }
}
