package io.ppls.wire;

import static io.ppls.error.Names.quote;
import static org.apache.avro.SchemaCompatibility.SchemaIncompatibilityType.MISSING_ENUM_SYMBOLS;
import static org.apache.avro.SchemaCompatibility.SchemaIncompatibilityType.MISSING_UNION_BRANCH;

import io.ppls.error.Names;
import java.io.IOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.jspecify.annotations.Nullable;

/** Parses and checks the schemas that arrive in a container or from a registry. */
final class WriterSchemas {
  /** Marks a field of a spec that this version does not know; the value is a suggestion. */
  static final String UNKNOWN_OPTION = "ppls.unknownOption";

  static final int LONGEST_TEXT = 1 << 20;

  /** Avro expands each use of a named type, so a short schema can describe a huge one. */
  private static final int MOST_NODES = 10_000;

  private static final int DEEPEST = 32;

  private WriterSchemas() {}

  static Schema parse(String text, Schema reader) throws IOException {
    if (text.length() > LONGEST_TEXT) {
      throw new IOException("its schema is longer than 1 MB");
    }
    Schema writer = new Schema.Parser().setValidateDefaults(false).parse(text);
    if (nodes(writer, 0, MOST_NODES) > MOST_NODES) {
      throw new IOException("its schema is recursive or too large");
    }
    if (writer.getType() != Schema.Type.RECORD || !writer.getName().equals(reader.getName())) {
      throw new IOException("it holds " + quote(writer.getName()) + ", not a " + reader.getName());
    }
    requireReadable(writer, reader);
    if (reader.getField("spec") != null) {
      markUnknownOptions(writer.getField("spec").schema(), reader.getField("spec").schema());
    }
    return writer;
  }

  /** An unknown enum symbol or union branch fails only the records that use it. */
  private static void requireReadable(Schema writer, Schema reader) throws IOException {
    for (SchemaCompatibility.Incompatibility fault :
        SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
            .getResult()
            .getIncompatibilities()) {
      if (fault.getType() != MISSING_ENUM_SYMBOLS && fault.getType() != MISSING_UNION_BRANCH) {
        throw new IOException(
            "its schema does not match schemas/%s.avsc: %s %s"
                .formatted(reader.getName(), fault.getType(), quote(fault.getMessage())));
      }
    }
  }

  private static void markUnknownOptions(Schema writer, Schema reader) {
    Schema written = recordIn(writer);
    Schema known = recordIn(reader);
    if (written == null || known == null) {
      return;
    }
    List<String> names = known.getFields().stream().map(Schema.Field::name).toList();
    for (Schema.Field field : written.getFields()) {
      Schema.Field match = known.getField(field.name());
      if (match != null) {
        markUnknownOptions(field.schema(), match.schema());
      } else if (field.getObjectProp(UNKNOWN_OPTION) == null) {
        field.addProp(
            UNKNOWN_OPTION,
            " The nearest is " + quote(Names.nearest(field.name(), names).orElseThrow()) + ".");
      }
    }
  }

  private static @Nullable Schema recordIn(Schema schema) {
    return namedTypesIn(schema).stream()
        .filter(type -> type.getType() == Schema.Type.RECORD)
        .findFirst()
        .orElse(null);
  }

  /** The records and enums in a type, looking through unions, arrays and maps. */
  static List<Schema> namedTypesIn(Schema schema) {
    return schema.getType() == Schema.Type.RECORD || schema.getType() == Schema.Type.ENUM
        ? List.of(schema)
        : children(schema).stream().flatMap(child -> namedTypesIn(child).stream()).toList();
  }

  /** Counts the types in a schema, but stops soon after the count passes the budget. */
  private static int nodes(Schema schema, int depth, int budget) {
    int count = depth > DEEPEST ? MOST_NODES + 1 : 1;
    for (Schema child : children(schema)) {
      if (count > budget) {
        break;
      }
      count += nodes(child, depth + 1, budget - count);
    }
    return count;
  }

  static List<Schema> children(Schema schema) {
    return switch (schema.getType()) {
      case RECORD -> schema.getFields().stream().map(Schema.Field::schema).toList();
      case UNION -> schema.getTypes();
      case ARRAY -> List.of(schema.getElementType());
      case MAP -> List.of(schema.getValueType());
      default -> List.of();
    };
  }
}
