package io.ppls.table.file;

import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a file's next rows on one thread while another uses the last ones. */
public final class ReadAhead {
  private static final int CHUNK_VALUES = 1 << 16;
  private static final int MOST_CHUNK_ROWS = 1024;

  /** One row, as {@link PredictorRows} gives it. */
  public record Row(double[] values, List<String> levels, int number, String label) {}

  /** The rows before a fault are still good. */
  private record Chunk(List<Row> rows, boolean isLast, @Nullable RuntimeException fault) {}

  private ReadAhead() {}

  /** Shows all rows, a few at a time and in order, for as long as the user answers true. */
  public static void forEach(PredictorRows rows, Predicate<List<Row>> user) {
    try (ComputePool pool = new ComputePool(2)) {
      pool.run(() -> {}, compute -> useAll(rows, user, compute));
    }
  }

  private static boolean useAll(PredictorRows rows, Predicate<List<Row>> user, Compute compute) {
    Chunk chunk = read(rows);
    while (!chunk.isLast) {
      List<Row> ready = chunk.rows;
      chunk =
          compute.both(
              () -> read(rows),
              () -> user.test(ready),
              (next, wanted) -> wanted ? next : new Chunk(List.of(), true, null));
    }
    boolean wanted = user.test(chunk.rows);
    if (chunk.fault != null) {
      throw chunk.fault;
    }
    return wanted;
  }

  private static Chunk read(PredictorRows rows) {
    List<Row> some = new ArrayList<>();
    try {
      for (int values = 0; values < CHUNK_VALUES && some.size() < MOST_CHUNK_ROWS; ) {
        if (!rows.next()) {
          return new Chunk(some, true, null);
        }
        Row row = new Row(rows.values(), rows.levels(), rows.number(), rows.label());
        some.add(row);
        values += row.values.length;
      }
      return new Chunk(some, false, null);
    } catch (RuntimeException fault) {
      return new Chunk(some, true, fault);
    }
  }
}
