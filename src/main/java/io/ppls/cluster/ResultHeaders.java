package io.ppls.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** The headers of a result and of its metrics. They work in every format. */
public final class ResultHeaders {
  /** The timestamp of the job's record, as decimal text. It orders the jobs that share an id. */
  public static final String SENT = "ppls.origin.timestamp";

  private ResultHeaders() {}

  public static List<Header> of(ConsumerRecord<?, ?> job) {
    return List.of(new RecordHeader(SENT, Long.toString(job.timestamp()).getBytes(UTF_8)));
  }

  /** Empty for a record that a worker of format 1 or 2 published. */
  public static OptionalLong sentMillis(ConsumerRecord<?, ?> published) {
    Header header = published.headers().lastHeader(SENT);
    String text = header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    return text.matches("\\d{1,18}") ? OptionalLong.of(Long.parseLong(text)) : OptionalLong.empty();
  }
}
