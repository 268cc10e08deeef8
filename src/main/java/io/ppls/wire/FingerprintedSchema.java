package io.ppls.wire;

import io.ppls.format.Format;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;

/**
 * A message's schema in one format, and the fingerprint that names it in single-object encoding.
 */
record FingerprintedSchema(Schema schema, long fingerprint) {
  /** Parsing and fingerprinting are slow, so each schema is worked out once, when first needed. */
  private static final Map<String, FingerprintedSchema> CACHE = new ConcurrentHashMap<>();

  /** Takes the schema of the message's generated class. */
  static FingerprintedSchema of(Schema current, Format format) {
    return CACHE.computeIfAbsent(
        format.number() + "/" + current.getName(),
        key -> {
          Schema schema =
              format == Format.CURRENT ? current : parse(format.schemaText(current.getName()));
          return new FingerprintedSchema(schema, SchemaNormalization.parsingFingerprint64(schema));
        });
  }

  private static Schema parse(String text) {
    Schema schema = new Schema.Parser().parse(text);
    markStrings(schema);
    return schema;
  }

  /** The generated classes' schemas have these marks, and a registry may know only that form. */
  private static void markStrings(Schema schema) {
    if (schema.getType() == Schema.Type.STRING || schema.getType() == Schema.Type.MAP) {
      GenericData.setStringType(schema, GenericData.StringType.String);
    }
    WriterSchemas.children(schema).forEach(FingerprintedSchema::markStrings);
  }
}
