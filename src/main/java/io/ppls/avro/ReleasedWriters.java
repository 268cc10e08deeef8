package io.ppls.avro;

import io.ppls.format.Format;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.message.SchemaStore;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record's schemas in the older formats, so that the generated decoders read what earlier
 * releases wrote. The decoders cache what they find.
 */
final class ReleasedWriters implements SchemaStore {
  private final String name;
  private final @Nullable SchemaStore others;

  ReleasedWriters(Schema reader, @Nullable SchemaStore others) {
    this.name = reader.getFullName();
    this.others = others;
  }

  @Override
  public @Nullable Schema findByFingerprint(long fingerprint) {
    for (Format format : Format.values()) {
      for (String message : Format.messages()) {
        Schema.Parser parser = new Schema.Parser();
        parser.parse(format.schemaText(message));
        Schema writer = parser.getTypes().get(name);
        if (writer != null && SchemaNormalization.parsingFingerprint64(writer) == fingerprint) {
          return writer;
        }
      }
    }
    return others == null ? null : others.findByFingerprint(fingerprint);
  }
}
