package io.ppls.wire;

import static io.ppls.error.ErrorCode.UNDECODABLE;
import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.format.Format;
import io.ppls.records.Version;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.apache.avro.Schema;

/** Tells the sender of an undecodable record what is wrong with it, and what to send instead. */
record DecodingErrors(Schema expected) {
  interface Decoding<R> {
    R run() throws IOException;
  }

  /** Avro reports bad input with many kinds of exception. Each becomes a JobException here. */
  <R> R translating(Decoding<R> decoding) {
    try {
      return decoding.run();
    } catch (JobException | UnavailableException | CancellationException passOn) {
      throw passOn;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw new JobException(
          UNDECODABLE,
          "The %s cannot be decoded: %s. Write it again with schemas/%1$s.avsc.",
          expected.getName(),
          reason(e));
    }
  }

  JobException unknownFingerprint(long fingerprint) {
    return new JobException(
        UNDECODABLE,
        "The record has the schema fingerprint %016x, which is no %s that ppls %s knows. Use schemas/%2$s.avsc unchanged, upgrade ppls, or send an Avro container.",
        fingerprint,
        expected.getName(),
        Version.CURRENT);
  }

  JobException badFraming(String observation) {
    return new JobException(
        UNDECODABLE,
        "The record %s. It should be a %s in Avro single-object encoding (bytes C3 01, the schema's fingerprint, the Avro binary) or in an Avro container.",
        observation,
        expected.getName());
  }

  /** Guesses what bytes without a usable framing are. */
  String describe(byte[] bytes) {
    if (Arrays.stream(Format.values()).anyMatch(format -> isUnframedAvro(bytes, format))) {
      return "looks like unframed Avro";
    }
    if (SchemaRegistry.isFramed(bytes)) {
      return "looks like Schema Registry framing, but no registry.url is set";
    }
    String start =
        new String(bytes, 0, Math.min(bytes.length, 64), UTF_8)
            .replace("\uFEFF", "")
            .stripLeading();
    if (start.startsWith("{") || start.startsWith("[")) {
      return "looks like JSON";
    }
    return start.chars().allMatch(c -> c >= ' ' || Character.isWhitespace(c))
            && !start.contains("\uFFFD")
        ? "looks like plain text"
        : "is in no known format";
  }

  private boolean isUnframedAvro(byte[] bytes, Format format) {
    Schema schema = FingerprintedSchema.of(expected, format).schema();
    try {
      HeapEstimator.heapBytes(ByteBuffer.wrap(bytes), schema);
      return true;
    } catch (IOException | RuntimeException notAvro) {
      return false;
    }
  }

  private static String reason(Throwable fault) {
    if (fault instanceof EOFException) {
      return "it is cut short";
    }
    // This package throws plain IOExceptions, whose messages are worded to fit the sentence.
    String message = requireNonNullElse(fault.getMessage(), "it is damaged");
    return fault.getClass() == IOException.class ? message : "Avro says " + quote(message);
  }
}
