package io.ppls.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/** Lists and replays the records on the dead letter topic. */
public final class DeadLetters implements AutoCloseable {
  /** One dead letter. */
  public record Letter(ConsumerRecord<byte[], byte[]> record) {
    /** Its partition and offset on the dead letter topic, as in 2@17. */
    public String id() {
      return record.partition() + "@" + record.offset();
    }

    public String key() {
      return TopicReader.key(record);
    }

    /** Empty if there is no such header. */
    public String header(String name) {
      Header header = record.headers().lastHeader(name);
      return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    }

    public String origin() {
      return header(DeadLetterHeaders.TOPIC)
          + "-"
          + header(DeadLetterHeaders.PARTITION)
          + "@"
          + header(DeadLetterHeaders.OFFSET);
    }

    /** False if the record was too large to copy. */
    public boolean isWhole() {
      return header(DeadLetterHeaders.OMITTED).isEmpty();
    }
  }

  private final Topics topics;
  private final TopicReader reader;

  public DeadLetters(Settings settings) {
    this.topics = new Topics(settings);
    this.reader = new TopicReader(settings);
  }

  /** Visits the dead letters that exist now, but none that a replay adds meanwhile. */
  public void forEach(Consumer<Letter> visitor) {
    reader
        .ranges(reader.partitions(topics.deadLetters()))
        .forEach(range -> reader.read(range, record -> visitor.accept(new Letter(record))));
  }

  /** Sends the record to the jobs topic again, as it first came. */
  public void replay(Letter letter, JobSender sender) {
    List<Header> own =
        Arrays.stream(letter.record.headers().toArray())
            .filter(header -> !DeadLetterHeaders.ALL.contains(header.key()))
            .toList();
    sender.send(
        new ProducerRecord<>(topics.jobs(), null, letter.record.key(), letter.record.value(), own));
  }

  @Override
  public void close() {
    reader.close();
  }
}
