package io.ppls.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitJob;
import io.ppls.avro.JobData;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.source.StageFolder;
import io.ppls.wire.Codec;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/** Moves the tables of a job that is too large for a message to data.stage. */
final class Staging {
  /** This leaves room for the key, the headers and the framing of a record. */
  private static final int OVERHEAD_BYTES = 4096;

  private final @Nullable StageFolder folder;

  /** It cannot be known how well a job will compress, so this holds before compression. */
  private final long mostBytes;

  Staging(Settings settings, Admin admin, String jobsTopic) {
    String prefix = settings.text(Setting.DATA_STAGE);
    long setting = settings.number(Setting.MESSAGE_MAX_BYTES);
    this.folder = prefix.isEmpty() ? null : new StageFolder(prefix, settings.s3());
    this.mostBytes =
        Math.min(setting, folder == null ? setting : limitOf(jobsTopic, admin)) - OVERHEAD_BYTES;
  }

  /** Returns the job itself if it is small enough, or if there is no data.stage. */
  FitJob fitted(FitJob job) {
    if (folder == null || fits(job)) {
      return job;
    }
    // The builder would copy the tables.
    FitJob staged = new FitJob();
    job.getSchema().getFields().forEach(field -> staged.put(field.pos(), job.get(field.pos())));
    staged.setData(stage(job.getData(), folder));
    if (job.getTables() != null && !fits(staged)) {
      Map<String, JobData> tables = new TreeMap<>();
      job.getTables().forEach((role, table) -> tables.put(role, stage(table, folder)));
      staged.setTables(tables);
    }
    return staged;
  }

  private static JobData stage(JobData data, StageFolder folder) {
    return data.getUri() == null ? folder.put(data) : data;
  }

  /** The values are counted first, so that a large table is not encoded in vain. */
  private boolean fits(FitJob job) {
    Map<String, JobData> tables = requireNonNullElse(job.getTables(), Map.of());
    long values =
        valueBytes(job.getData()) + tables.values().stream().mapToLong(Staging::valueBytes).sum();
    return values <= mostBytes && Codec.jobs().encode(job).length <= mostBytes;
  }

  private static long valueBytes(JobData data) {
    if (data.getRows() != null) {
      return Double.BYTES * data.getRows().stream().mapToLong(List::size).sum();
    }
    return data.getPacked() == null ? 0 : data.getPacked().remaining();
  }

  /** An operator may have made the topic with a lower limit than the setting's. */
  private static long limitOf(String topic, Admin admin) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      ConfigEntry limit =
          requireNonNull(Futures.get(admin.describeConfigs(List.of(resource)).all()).get(resource))
              .get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG);
      return limit == null || limit.value() == null
          ? Long.MAX_VALUE
          : Long.parseLong(limit.value());
    } catch (KafkaException notAllowed) {
      return Long.MAX_VALUE;
    }
  }
}
