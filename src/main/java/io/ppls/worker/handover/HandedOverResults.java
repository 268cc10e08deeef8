package io.ppls.worker.handover;

import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.avro.JobNote;
import io.ppls.cluster.Causes;
import io.ppls.cluster.JobRecordId;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.JobException;
import io.ppls.pool.Supervisor;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import io.ppls.worker.scheduling.Task;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches the result that another worker left in one of its notes. */
public record HandedOverResults(Settings settings, @Nullable SchemaRegistry registry) {
  private static final Logger LOG = LoggerFactory.getLogger(HandedOverResults.class);

  /** Returns empty if there is no such result or it cannot be read. The job then runs here. */
  public Optional<FitResult> of(Task task, Supervisor supervisor) {
    Long offset = task.handedOverAt;
    if (offset == null) {
      return Optional.empty();
    }
    String topic = new Topics(settings).progress();
    try (TopicReader reader = new TopicReader(settings, Map.of("max.poll.records", 1))) {
      return reader
          .find(new OffsetRange(new TopicPartition(topic, 0), offset, offset + 1), record -> true)
          .flatMap(record -> Codec.notes().decodeIfKnown(record.value()))
          .stream()
          .flatMap(note -> note.getJobs().stream())
          .filter(job -> JobRecordId.of(job).equals(task.id))
          .map(JobNote::getResult)
          .filter(Objects::nonNull)
          .findFirst()
          .map(
              bytes ->
                  Codec.results()
                      .decode(Utils.toArray(bytes), registry, Long.MAX_VALUE, supervisor));
    } catch (KafkaException | JobException gone) {
      LOG.warn(
          "The result that was handed over for job {} cannot be read, so it is computed again: {}",
          quote(task.name()),
          Causes.describe(gone));
      return Optional.empty();
    }
  }
}
