package io.ppls.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.OptionalInt;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeader;

/** The headers of a job record. They work in every format, and are known before decoding. */
public final class JobHeaders {
  /** A decimal integer as text in UTF-8. Among a worker's jobs, a higher one starts first. */
  public static final String PRIORITY = "ppls.priority";

  /** No int needs more, so a huge header is never copied. */
  private static final int LONGEST_NUMBER = 32;

  private JobHeaders() {}

  public static Header ofPriority(int priority) {
    return new RecordHeader(PRIORITY, Integer.toString(priority).getBytes(UTF_8));
  }

  /** Returns 0 if there is no such header, and empty if the last one holds no 32-bit integer. */
  public static OptionalInt priority(Headers headers) {
    Header header = headers.lastHeader(PRIORITY);
    if (header == null) {
      return OptionalInt.of(0);
    }
    byte[] value = header.value();
    if (value == null || value.length > LONGEST_NUMBER) {
      return OptionalInt.empty();
    }
    try {
      return OptionalInt.of(Integer.parseInt(new String(value, UTF_8).strip()));
    } catch (NumberFormatException unreadable) {
      return OptionalInt.empty();
    }
  }
}
