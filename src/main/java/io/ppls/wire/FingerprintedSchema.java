package io.ppls.wire;

import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** A schema and its name in single-object encoding, which is too slow to work out per record. */
record FingerprintedSchema(Schema schema, long fingerprint) {
  static FingerprintedSchema of(Schema schema) {
    return new FingerprintedSchema(schema, SchemaNormalization.parsingFingerprint64(schema));
  }
}
