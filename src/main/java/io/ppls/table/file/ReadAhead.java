package io.ppls.table.file;

import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a file's next rows on one thread while another works on the previous ones. */
public final class ReadAhead {
  private static final int CHUNK_VALUES = 1 << 16;
  private static final int MOST_CHUNK_ROWS = 1024;

  public record Row(double[] values, List<String> levels, int number, String label) {}

  private record Chunk(List<Row> rows, boolean isLast, @Nullable RuntimeException fault) {}

  private ReadAhead() {}

  /**
   * Hands the rows to the consumer in order, a few at a time, for as long as it returns true. If a
   * row cannot be read, its fault is thrown after the rows before it were handed over.
   */
  public static void forEach(PredictorRows rows, Predicate<List<Row>> consumer) {
    try (ComputePool pool = new ComputePool(2)) {
      Chunk end = pool.run(() -> {}, compute -> consumeAll(rows, consumer, compute));
      if (end.fault != null) {
        throw end.fault;
      }
    }
  }

  /** Returns an empty chunk, with the fault that ended the reading if there was one. */
  private static Chunk consumeAll(
      PredictorRows rows, Predicate<List<Row>> consumer, Compute compute) {
    Chunk chunk = read(rows);
    do {
      Chunk ready = chunk;
      Chunk end = new Chunk(List.of(), true, ready.fault);
      chunk =
          compute.both(
              () -> ready.isLast ? end : read(rows),
              () -> consumer.test(ready.rows),
              (next, wantsMore) -> wantsMore ? next : end);
    } while (!chunk.rows.isEmpty());
    return chunk;
  }

  private static Chunk read(PredictorRows rows) {
    List<Row> chunk = new ArrayList<>();
    try {
      for (int values = 0; values < CHUNK_VALUES && chunk.size() < MOST_CHUNK_ROWS; ) {
        if (!rows.next()) {
          return new Chunk(chunk, true, null);
        }
        Row row = new Row(rows.values(), rows.levels(), rows.number(), rows.label());
        chunk.add(row);
        values += row.values.length;
      }
      return new Chunk(chunk, false, null);
    } catch (RuntimeException fault) {
      return new Chunk(chunk, true, fault);
    }
  }
}
