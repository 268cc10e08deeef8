package io.ppls.table.cells;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The lines of a text file or a sheet, less the blank ones. */
public interface Lines {
  /** Null at the end. The line is good only until the next call. */
  @Nullable Line next();

  /** Null for a sheet. */
  @Nullable Character delimiter();

  /** Lines that are made as they are asked for. */
  static Lines of(int count, IntFunction<Line> lineAt, @Nullable Character delimiter) {
    return new Lines() {
      private int next;

      @Override
      public @Nullable Line next() {
        return next < count ? lineAt.apply(next++) : null;
      }

      @Override
      public @Nullable Character delimiter() {
        return delimiter;
      }
    };
  }

  /** The commonest, weighted by size so that many short title lines do not outvote a few rows. */
  static int usualCount(List<Line> lines, ToIntFunction<Line> count) {
    Map<Integer, Integer> votes = new HashMap<>();
    int usual = 0;
    int most = 0;
    for (Line line : lines) {
      int cells = count.applyAsInt(line);
      int total = votes.getOrDefault(cells, 0) + cells;
      votes.put(cells, total);
      if (total >= most) {
        usual = cells;
        most = total;
      }
    }
    return usual;
  }

  /** These lines, after some that were taken from them. */
  default Lines after(List<Line> taken) {
    Lines rest = this;
    Iterator<Line> again = taken.iterator();
    return new Lines() {
      @Override
      public @Nullable Line next() {
        return again.hasNext() ? again.next() : rest.next();
      }

      @Override
      public @Nullable Character delimiter() {
        return rest.delimiter();
      }
    };
  }

  /** Copies of the next lines, until they hold so many cells. */
  default List<Line> take(long mostCells, ReadLimits guard) {
    List<Line> taken = new ArrayList<>();
    long cells = 0;
    while (cells < mostCells) {
      Line line = next();
      if (line == null) {
        break;
      }
      taken.add(line.copy(guard));
      cells += line.count();
    }
    return taken;
  }

  /** Copies of the first lines: enough to see the file's layout, however wide it is. */
  default List<Line> sample(ReadLimits guard) {
    List<Line> sample = new ArrayList<>();
    long cells = 0;
    while (sample.size() < 500 && (cells < 3000 || sample.size() < 4)) {
      Line line = next();
      if (line == null) {
        break;
      }
      sample.add(line.copy(guard));
      cells += line.filled();
    }
    return sample;
  }
}
