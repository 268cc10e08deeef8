package io.ppls.worker.handover;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.JobNote;
import io.ppls.avro.Phase;
import io.ppls.cluster.Checkpoint;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.ScriptedJobs;
import io.ppls.worker.scheduling.Task;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(TestKafka.class)
class NoteWriterIT {
  @AutoClose private final ScriptedJobs jobs = new ScriptedJobs();

  /** The new owner would compute a job again as soon as one note left it out. */
  @Test
  void aFinishedJobStaysListedUntilANoteCarriesItsResult(Topology kafka)
      throws InterruptedException {
    String topic = kafka.topics().progress();
    try (Admin admin = kafka.clients().admin()) {
      kafka.topics().createMissing(admin, List.of(topic));
    }
    NoteWriter writer =
        new NoteWriter(
            () -> new NoteWriter.Report("worker", "me", Phase.WORKING, List.of(), Map.of()),
            kafka.clients(),
            () -> true);
    Ledger ledger = ScriptedJobs.ledger(Checkpoint.at(0), "me", ScriptedJobs.TOPIC_TAG);
    jobs.add(ledger);
    jobs.add(ledger);
    for (Task task : jobs.start()) {
      jobs.finish(task).forEach(writer::handOver);
    }

    writer.start();
    try {
      assertThat(kafka.awaitRecords(topic, 3))
          .map(record -> Codec.notes().decode(record.value()).getJobs())
          .map(listed -> listed.stream().map(NoteWriterIT::describe).sorted().toList())
          .startsWith(List.of("0 with result", "1"), List.of("1 with result"), List.of());
    } finally {
      writer.stop(/* orderly= */ false);
    }
  }

  private static String describe(JobNote job) {
    return job.getOffset() + (job.getResult() == null ? "" : " with result");
  }
}
