package io.ppls.spec;

import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;

/** Fields that format 2 has room for, and this version does not act on. None is ever ignored. */
public final class ReservedFields {
  private static final Set<String> NAMES = Set.of("kennardStone");

  private ReservedFields() {}

  public static void requireUnset(IndexedRecord record) {
    for (Schema.Field field : record.getSchema().getFields()) {
      Object value = record.get(field.pos());
      SpecCheck.require(
          value == null || !NAMES.contains(field.name()),
          "The field %s is reserved for a later version of ppls. Leave it out.",
          field.name());
      if (value instanceof IndexedRecord part) {
        requireUnset(part);
      }
    }
  }
}
