package io.ppls.worker.scheduling;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.cluster.Checkpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LedgerTest {
  private static final TopicPartition PARTITION = new TopicPartition("jobs", 0);

  /** A model check: whatever the order of finishing and the handovers, each record is done once. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void everyRecordFinishesOnceThroughRandomHandovers(int seed) {
    Random random = new Random(seed);
    // With the gaps that transaction markers and compaction leave.
    long[] log =
        LongStream.iterate(
                7,
                offset -> offset + (random.nextInt(9) == 0 ? 1 + random.nextInt(1_000_000_000) : 1))
            .limit(2000)
            .toArray();
    List<Long> published = new ArrayList<>();
    OffsetAndMetadata committed = Checkpoint.at(0).toCommit();
    while (published.size() < log.length) {
      Ledger ledger =
          new Ledger(
              PARTITION,
              Checkpoint.parse(committed).orElseThrow(),
              "0123456789abcdef",
              "fedcba9876543210");
      List<Long> unfinished = new ArrayList<>();
      for (int step = random.nextInt(900); step > 0; step--) {
        OptionalLong next =
            Arrays.stream(log).filter(offset -> offset >= ledger.nextToRead()).findFirst();
        if (next.isPresent() && !ledger.isFull() && random.nextInt(3) > 0) {
          ledger.read(next.getAsLong()).ifPresent(deaths -> unfinished.add(next.getAsLong()));
          ledger.set(
              next.getAsLong(), 0, List.of(Checkpoint.JobState.values()).get(random.nextInt(3)));
        } else if (!unfinished.isEmpty()) {
          published.add(unfinished.remove(random.nextInt(unfinished.size())));
          ledger.finish(published.get(published.size() - 1));
          committed = ledger.toCommit();
          assertThat(committed.metadata().length()).isLessThan(2400);
        }
      }
    }
    assertThat(published.stream().mapToLong(offset -> offset).sorted().toArray()).isEqualTo(log);
    assertThat(committed.offset()).isEqualTo(log[log.length - 1] + 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2", "3"})
  void storedMetadataKeepsItsTopicAndItsLentJobs(String format) throws IOException {
    String stored =
        Files.readString(Path.of("src/test/resources/formats", format, "offset-metadata.txt"))
            .strip();

    Checkpoint left = Checkpoint.of(new OffsetAndMetadata(17, stored), "fedcba9876543210");

    assertThat(left.open().keySet()).containsExactly(17L, 40L, 87L);
    assertThat(left.open().values())
        .extracting(Checkpoint.OpenJob::state)
        .containsExactly(
            Checkpoint.JobState.RUNNING, Checkpoint.JobState.LENT, Checkpoint.JobState.WAITING);
    assertThat(left.toCommit().metadata()).isEqualTo(stored);
  }

  @Test
  void inStoredMetadataOnlyAnotherProcessesRunningJobsHaveSeenADeath() throws IOException {
    String stored =
        Files.readString(Path.of("src/test/resources/formats/1/offset-metadata.txt")).strip();
    Checkpoint left = Checkpoint.parse(new OffsetAndMetadata(17, stored)).orElseThrow();
    Ledger successor = new Ledger(PARTITION, left, "other", "fedcba9876543210");

    assertThat(
            List.of(successor.read(17), successor.read(18), successor.read(87), successor.read(90)))
        .containsExactly(
            OptionalInt.of(2), OptionalInt.empty(), OptionalInt.of(0), OptionalInt.of(0));
    assertThat(new Ledger(PARTITION, left, "3fa2", "fedcba9876543210").read(17)).hasValue(1);
  }

  @Test
  void theTopicAndLentJobsAreWrittenSoThatWorkersOfFormatOneCanReadThem() {
    Ledger ledger = new Ledger(PARTITION, Checkpoint.at(5), "0123456789abcdef", "fedcba9876543210");
    ledger.read(5);
    ledger.set(5, 12, Checkpoint.JobState.LENT);
    OffsetAndMetadata written = ledger.toCommit();

    assertThat(written.metadata()).matches("ppls:1;at=5;next=6;by=\\w{0,32};open=0:\\d{1,3}");
    assertThat(Checkpoint.of(written, "fedcba9876543210").open())
        .containsEntry(5L, new Checkpoint.OpenJob(12, Checkpoint.JobState.LENT));
    assertThat(Checkpoint.of(written, "0000000000000001")).isEqualTo(Checkpoint.at(0));
  }

  @Test
  void openRecordsThatTheLogHasLostDoNotHoldTheOffsetBack() {
    Ledger ledger =
        new Ledger(
            PARTITION,
            Checkpoint.parse(new OffsetAndMetadata(3, "ppls:1;at=3;next=9;by=a;open=0:0,2:0"))
                .orElseThrow(),
            "b",
            "");
    ledger.read(20);
    ledger.finish(20);
    assertThat(ledger.toCommit().offset()).isEqualTo(21);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "AgAAAXk=",
        "ppls:2;at=5;next=9;by=a;open=0:0",
        "ppls:1;at=4;next=9;by=a;open=0:0",
        "ppls:1;at=5;next=9;by=a;open=",
        "ppls:1;at=5;next=9;by=a;open=0:0,4:0",
        "ppls:1;at=5;next=9;by=a;open=0:0,"
      })
  void metadataThatIsForeignOrWasWrittenForAnotherOffsetIsIgnored(String metadata) {
    assertThat(Checkpoint.parse(new OffsetAndMetadata(5, metadata))).isEmpty();
  }
}
