package io.ppls.table.cells;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a text file or a sheet, without the blank ones.
 *
 * @param source gives the next line, or null at the end
 * @param delimiter null unless the lines come from delimited text
 */
public record Lines(Supplier<@Nullable Line> source, @Nullable Character delimiter) {
  /** Returns lines that are made as they are asked for. */
  public static Lines of(int count, IntFunction<Line> lineAt, @Nullable Character delimiter) {
    PrimitiveIterator.OfInt indices = IntStream.range(0, count).iterator();
    return new Lines(() -> indices.hasNext() ? lineAt.apply(indices.nextInt()) : null, delimiter);
  }

  /**
   * Finds the commonest count. Each line has one vote per cell, so that many short titles do not
   * outvote a few rows.
   */
  public static int usualCellCount(List<Line> lines, ToIntFunction<Line> count) {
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

  /** Returns null at the end. The line is valid only until the next call. */
  public @Nullable Line next() {
    return source.get();
  }

  /** In delimited text, unlike a sheet, a line has all its cells, even empty ones at its end. */
  public boolean isDelimited() {
    return delimiter != null;
  }

  /** Puts lines that were taken back in front of the remaining ones. */
  public Lines prepend(List<Line> taken) {
    Iterator<Line> again = taken.iterator();
    return new Lines(() -> again.hasNext() ? again.next() : next(), delimiter);
  }

  /** Takes copies of the next lines, until they hold at least {@code mostCells} cells. */
  public List<Line> take(long mostCells, ReadLimits limits) {
    return takeWhile((lines, cells) -> cells < mostCells, Line::count, limits);
  }

  /** Takes copies of enough lines to show the file's layout, however wide it is. */
  public List<Line> sample(ReadLimits limits) {
    return takeWhile(
        (lines, cells) -> lines < 500 && (cells < 3000 || lines < 4), Line::filled, limits);
  }

  private List<Line> takeWhile(
      BiPredicate<Integer, Long> needsMore, ToIntFunction<Line> cellCount, ReadLimits limits) {
    List<Line> taken = new ArrayList<>();
    long cells = 0;
    while (needsMore.test(taken.size(), cells)) {
      Line line = next();
      if (line == null) {
        break;
      }
      taken.add(line.copy(limits));
      cells += cellCount.applyAsInt(line);
    }
    return taken;
  }
}
