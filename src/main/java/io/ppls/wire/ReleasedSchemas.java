package io.ppls.wire;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/**
 * Every schema that a release has written, by fingerprint. Single-object encoding names its schema
 * in no other way, so none may ever be dropped.
 */
final class ReleasedSchemas {
  /** The folders of schemas/released, oldest first. */
  static final List<String> VERSIONS = List.of("1");

  private ReleasedSchemas() {}

  /** Looks at earlier versions only if the current one does not match. */
  static Optional<Schema> find(Schema current, long fingerprint) {
    return Stream.concat(
            Stream.of(current), VERSIONS.stream().map(version -> load(version, current.getName())))
        .filter(schema -> SchemaNormalization.parsingFingerprint64(schema) == fingerprint)
        .findFirst();
  }

  static Schema load(String version, String name) {
    try (InputStream text =
        requireNonNull(
            ReleasedSchemas.class.getResourceAsStream(
                "released/" + version + "/" + name + ".avsc"))) {
      return new Schema.Parser().parse(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
