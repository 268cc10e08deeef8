package io.ppls.worker.handover;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.JobMetrics;
import io.ppls.avro.JobNote;
import io.ppls.avro.Phase;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Futures;
import io.ppls.format.Format;
import io.ppls.testing.LoggedWarnings;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.ScriptedJobs;
import io.ppls.worker.scheduling.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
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
    String topic = createTopic(kafka, kafka.topics().progress(), 2_000);
    NoteWriter writer = writer(kafka);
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

  @Test
  void aResultThatTheBrokerRefusesIsLoggedAndHoldsUpNoOther(Topology kafka) {
    String topic = createTopic(kafka, kafka.topics().progress(), 2_000);
    NoteWriter writer = writer(kafka);
    Ledger ledger = ScriptedJobs.ledger(Checkpoint.at(0), "me", ScriptedJobs.TOPIC_TAG);
    for (int bytes : List.of(5_000, 10)) {
      byte[] noise = new byte[bytes];
      new Random(1).nextBytes(noise);
      writer.handOver(
          new Publication(
              jobs.add(ledger),
              Format.ONE,
              noise,
              null,
              new JobMetrics(),
              Publication.DeadLetter.NONE));
    }
    try (LoggedWarnings log = new LoggedWarnings(NoteWriter.class)) {
      writer.stop(/* orderly= */ true);
      assertThat(log.messages())
          .singleElement()
          .asString()
          .contains("jobs-0@0", topic, "max.message.bytes is above 5000");
    }
    assertThat(kafka.read(topic))
        .flatMap(record -> Codec.notes().decode(record.value()).getJobs())
        .map(NoteWriterIT::describe)
        .containsExactly("1 with result");
  }

  @Test
  void notesThatCannotBeWrittenOrReadAreLoggedOnce(Topology kafka) {
    String topic = createTopic(kafka, kafka.topics().progress(), 1);
    // Kafka refuses the listener a topic whose name differs from another's only in '.' and '_'.
    createTopic(kafka, kafka.topics().cancels().replace('.', '_'), 1);
    NoteWriter writer = writer(kafka);
    try (LoggedWarnings writing = new LoggedWarnings(NoteWriter.class);
        LoggedWarnings reading = new LoggedWarnings(PeerListener.class);
        PeerListener listener =
            new PeerListener(
                kafka.clients(),
                kafka.topics(),
                new Peers("me", Duration.ZERO, jobs.clock),
                jobs.clock)) {
      writer.start();
      listener.start();
      await()
          .atMost(Duration.ofSeconds(30))
          .during(Duration.ofMillis(1_500))
          .untilAsserted(
              () -> {
                assertThat(writing.messages())
                    .singleElement()
                    .asString()
                    .contains("Cannot write to " + topic);
                assertThat(reading.messages())
                    .singleElement()
                    .asString()
                    .contains("Cannot read the notes");
              });
    } finally {
      writer.stop(/* orderly= */ false);
    }
  }

  private static String createTopic(Topology kafka, String name, int maxBytes) {
    NewTopic topic =
        new NewTopic(name, 1, (short) 1)
            .configs(Map.of("max.message.bytes", Integer.toString(maxBytes)));
    try (Admin admin = kafka.clients().admin()) {
      Futures.get(admin.createTopics(List.of(topic)).all());
    }
    return topic.name();
  }

  private static NoteWriter writer(Topology kafka) {
    return new NoteWriter(
        () -> new NoteWriter.Report("worker", "me", Phase.WORKING, List.of(), Map.of()),
        kafka.clients(),
        () -> true);
  }

  private static String describe(JobNote job) {
    return job.getOffset() + (job.getResult() == null ? "" : " with result");
  }
}
