package io.ppls.table.parquet;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;

/**
 * A file's columns, with those of a pandas index first, as in the CSV that pandas writes.
 *
 * @param indexes how many of the columns are that index
 * @param unreadable the names of the columns that do not hold one number, date or text per row
 */
record ParquetColumns(List<Column> columns, int indexes, List<String> unreadable) {
  private static final String UNNAMED_INDEX = "__index_level_0__";

  /**
   * A column that has one value per row.
   *
   * @param chunk its position in each row group
   */
  record Column(SchemaElement field, int chunk, Function<ColumnReader, String> text) {
    String name() {
      return field.getName().equals(UNNAMED_INDEX) ? "" : field.getName().strip();
    }

    ColumnDescriptor descriptor() {
      boolean optional = field.getRepetition_type() == FieldRepetitionType.OPTIONAL;
      PrimitiveType type =
          new PrimitiveType(
              optional ? Repetition.OPTIONAL : Repetition.REQUIRED,
              field.getType() == Type.BYTE_ARRAY
                  ? PrimitiveTypeName.BINARY
                  : PrimitiveTypeName.valueOf(field.getType().name()),
              field.getType_length(),
              field.getName());
      return new ColumnDescriptor(new String[] {field.getName()}, type, 0, optional ? 1 : 0);
    }
  }

  /** The schema is a tree, listed depth first. Each of its leaves has a chunk. */
  static ParquetColumns of(FileMetaData footer) {
    List<Column> columns = new ArrayList<>();
    List<String> unreadable = new ArrayList<>();
    int chunk = 0;
    long descendants = 0;
    for (SchemaElement field : footer.getSchema().subList(1, footer.getSchemaSize())) {
      boolean isLeaf = field.isSetType() && field.getNum_children() == 0;
      if (descendants == 0) {
        Optional<Function<ColumnReader, String>> text =
            isLeaf && field.getRepetition_type() != FieldRepetitionType.REPEATED
                ? CellTexts.of(field)
                : Optional.empty();
        if (text.isPresent()) {
          columns.add(new Column(field, chunk, text.get()));
        } else {
          unreadable.add(field.getName());
        }
      }
      descendants = Math.max(0, descendants - 1) + field.getNum_children();
      chunk += isLeaf ? 1 : 0;
    }
    Set<String> index = indexNames(footer);
    Predicate<Column> isIndex = column -> index.contains(column.field().getName());
    columns.sort(Comparator.comparing(isIndex.negate()::test));
    return new ParquetColumns(columns, (int) columns.stream().filter(isIndex).count(), unreadable);
  }

  private static Set<String> indexNames(FileMetaData footer) {
    Set<String> names = new HashSet<>(Set.of(UNNAMED_INDEX));
    for (KeyValue entry : requireNonNullElse(footer.getKey_value_metadata(), List.<KeyValue>of())) {
      if (entry.getKey().equals("pandas") && entry.isSetValue()) {
        try {
          new ObjectMapper()
              .readTree(entry.getValue())
              .path("index_columns")
              .valueStream()
              .filter(JsonNode::isTextual)
              .forEach(name -> names.add(name.asText()));
        } catch (JsonProcessingException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
    return names;
  }
}
