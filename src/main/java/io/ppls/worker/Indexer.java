package io.ppls.worker;

import static io.ppls.cluster.MetricsIndex.BLOCK;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.MetricsBlock;
import io.ppls.cluster.Causes;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.IdFilter;
import io.ppls.cluster.MetricsIndex;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.UnavailableException;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.DaemonThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Describes each completed block of the metrics topic in the index topic, on a thread of its own.
 * One worker does that for all, and it does no harm if two overlap.
 */
final class Indexer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Indexer.class);
  private static final Duration PERIOD = Duration.ofSeconds(2);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(30);

  /** These change when retention removes records, and when a topic is created again. */
  private record Beginnings(Map<Integer, Long> indexMillis, Map<Integer, Long> metricsMillis) {}

  private final Codec<MetricsBlock> codec = Codec.blocks();
  private final Clients clients;
  private final Topics topics;
  private final Clock clock;
  private final BooleanSupplier isChosen;
  private final Thread thread = DaemonThreads.named("ppls-index").newThread(this::run);
  private boolean warned;

  Indexer(Clients clients, Clock clock, BooleanSupplier isChosen) {
    this.clients = clients;
    this.topics = new Topics(clients.settings());
    this.clock = clock;
    this.isChosen = isChosen;
  }

  void start() {
    thread.start();
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void run() {
    while (pause(PERIOD)) {
      try {
        if (isChosen.getAsBoolean()) {
          keepUp();
        }
      } catch (InterruptException closed) {
        return;
      } catch (RetriableException | OutOfMemoryError passing) {
        LOG.debug("The index must wait: {}", Causes.describe(passing));
      } catch (KafkaException | UnavailableException e) {
        if (!warned) {
          LOG.warn(
              "Working without {}, so looking up an id reads all of {}: {}",
              topics.index(),
              topics.metrics(),
              Causes.describe(e));
        }
        warned = true;
        pause(RETRY_DELAY);
      }
    }
  }

  /** Returns when another worker is chosen, or when the index must be read again. */
  private void keepUp() {
    try (TopicReader reader = new TopicReader(clients.settings())) {
      Beginnings beginnings = beginnings(reader);
      MetricsIndex index = MetricsIndex.read(reader, topics, metrics(reader));
      do {
        List<OffsetRange> missing =
            metrics(reader).stream()
                .flatMap(Indexer::completeBlocks)
                .filter(block -> !index.has(block))
                .toList();
        if (!missing.isEmpty()) {
          write(missing, reader, beginnings).forEach(index::add);
        }
      } while (pause(PERIOD) && isChosen.getAsBoolean() && beginnings(reader).equals(beginnings));
    }
  }

  private List<MetricsBlock> write(
      List<OffsetRange> blocks, TopicReader reader, Beginnings beginnings) {
    Admin admin = clients.admin();
    KafkaProducer<byte[], byte[]> producer = clients.producer();
    try {
      topics.createMissing(admin, List.of(topics.index()));
      List<MetricsBlock> written = new ArrayList<>();
      for (OffsetRange range : blocks) {
        MetricsBlock block = describe(range, reader, beginnings);
        byte[] key = (block.getPartition() + "@" + block.getEnd()).getBytes(UTF_8);
        Futures.get(
            producer.send(new ProducerRecord<>(topics.index(), 0, key, codec.encode(block))));
        written.add(block);
      }
      return written;
    } finally {
      producer.close(Duration.ZERO);
      admin.close(Duration.ZERO);
    }
  }

  private MetricsBlock describe(OffsetRange range, TopicReader reader, Beginnings beginnings) {
    int partition = range.partition().partition();
    Set<String> ids = new HashSet<>();
    reader.read(range, record -> ids.add(TopicReader.key(record)));
    // A block would be void from the start if this worker's clock were behind the first record's.
    long millis =
        Math.max(clock.epochMillis(), beginnings.metricsMillis.getOrDefault(partition, 0L));
    return new MetricsBlock(partition, range.from(), range.to(), millis, IdFilter.of(ids));
  }

  /** The first block lacks whatever retention has removed. */
  private static Stream<OffsetRange> completeBlocks(OffsetRange all) {
    return LongStream.range(all.from() / BLOCK, all.to() / BLOCK)
        .mapToObj(number -> all.within(number * BLOCK, (number + 1) * BLOCK));
  }

  private List<OffsetRange> metrics(TopicReader reader) {
    return reader.ranges(reader.partitions(topics.metrics()));
  }

  private Beginnings beginnings(TopicReader reader) {
    return new Beginnings(
        reader.firstTimestamps(reader.visiblePartitions(topics.index())),
        reader.firstTimestamps(reader.partitions(topics.metrics())));
  }

  /** Returns false once the worker is closed. */
  private static boolean pause(Duration duration) {
    LockSupport.parkNanos(duration.toNanos());
    return !Thread.currentThread().isInterrupted();
  }
}
