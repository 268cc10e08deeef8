package io.ppls.table.parquet;

import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.parquet.ParquetColumns.Column;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.jspecify.annotations.Nullable;

/** Walks through the row groups, and all of a group's columns in step. */
final class ParquetLines {
  /** The values are taken from the readers, so nothing is handed to this. */
  private static final PrimitiveConverter UNUSED = new PrimitiveConverter() {};

  private final ParquetImage file;
  private final Iterator<RowGroup> groups;
  private final List<Column> columns;
  private final ReadLimits limits;
  private final PageBudget budget;
  private final List<ColumnReader> readers = new ArrayList<>();
  private final Line line = new Line();
  private long leftInGroup;

  ParquetLines(ParquetImage file, List<RowGroup> groups, List<Column> columns, ReadLimits limits) {
    this.file = file;
    this.groups = groups.iterator();
    this.columns = columns;
    this.limits = limits;
    this.budget = new PageBudget(limits);
  }

  /** Returns null at the end. */
  @Nullable Line next() {
    limits.checkpoint();
    try {
      while (leftInGroup <= 0) {
        if (!groups.hasNext()) {
          return null;
        }
        open(groups.next());
      }
      leftInGroup--;
      line.clear(line.number() + 1);
      for (int column = 0; column < columns.size(); column++) {
        ColumnReader in = readers.get(column);
        boolean isNull =
            in.getCurrentDefinitionLevel() < in.getDescriptor().getMaxDefinitionLevel();
        line.add(isNull ? "" : columns.get(column).text().apply(in), limits);
        in.consume();
      }
      return line;
    } catch (IOException | RuntimeException e) {
      throw ParquetRows.damaged(e);
    }
  }

  private void open(RowGroup group) throws IOException {
    leftInGroup = group.getNum_rows();
    readers.clear();
    budget.releaseAll();
    for (int i = 0; leftInGroup > 0 && i < columns.size(); i++) {
      Column column = columns.get(i);
      ColumnMetaData chunk = group.getColumns().get(column.chunk()).getMeta_data();
      if (chunk.getNum_values() != leftInGroup) {
        throw new IOException("A column has more or fewer values than there are rows.");
      }
      readers.add(
          new ColumnReaderImpl(
              column.descriptor(), new ChunkPages(file, chunk, budget), UNUSED, null));
    }
  }
}
