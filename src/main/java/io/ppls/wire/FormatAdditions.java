package io.ppls.wire;

import static io.ppls.wire.WriterSchemas.namedTypesIn;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fields and enum symbols that the current schema has and an older one lacks. It relies
 * on no field of ppls having more than one record or enum in its type.
 */
final class FormatAdditions {
  private FormatAdditions() {}

  /** Whether a generated record, or a part of one, would lose anything in the older schema. */
  static boolean usedBy(@Nullable Object value, Schema older) {
    // Only records and enums can grow, so large arrays of numbers need not be walked.
    if (value == null || namedTypesIn(older).isEmpty()) {
      return false;
    }
    if (value instanceof Collection<?> items) {
      return items.stream().anyMatch(item -> usedBy(item, older));
    }
    if (value instanceof Map<?, ?> map) {
      return usedBy(map.values(), older);
    }
    Schema type = namedTypesIn(older).get(0);
    return value instanceof IndexedRecord record
        ? record.getSchema().getFields().stream().anyMatch(field -> usedBy(record, field, type))
        : !type.hasEnumSymbol(value.toString());
  }

  private static boolean usedBy(IndexedRecord record, Schema.Field field, Schema older) {
    Schema.Field known = older.getField(field.name());
    Object value = record.get(field.pos());
    return known == null ? value != null : usedBy(value, known.schema());
  }

  /** Whether a writer's schema has any of them. Its fields that are in no format do not count. */
  static boolean declaredBy(Schema writer, Schema older, Schema current) {
    List<Schema> before = namedTypesIn(older);
    return !before.isEmpty()
        && namedTypesIn(writer).stream()
            .anyMatch(type -> declaredByType(type, before.get(0), namedTypesIn(current).get(0)));
  }

  private static boolean declaredByType(Schema writer, Schema older, Schema current) {
    if (writer.getType() != current.getType()) {
      return false;
    }
    if (writer.getType() == Schema.Type.ENUM) {
      return writer.getEnumSymbols().stream()
          .anyMatch(symbol -> current.hasEnumSymbol(symbol) && !older.hasEnumSymbol(symbol));
    }
    for (Schema.Field field : writer.getFields()) {
      Schema.Field now = current.getField(field.name());
      Schema.Field before = older.getField(field.name());
      if (now != null
          && (before == null || declaredBy(field.schema(), before.schema(), now.schema()))) {
        return true;
      }
    }
    return false;
  }
}
