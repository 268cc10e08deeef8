package io.ppls.table;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lines of a text file or a sheet, less the blank ones. */
interface Lines {
  /** Null at the end. The line is good only until the next call. */
  @Nullable Line next();

  /** Null for a sheet. */
  @Nullable Character delimiter();

  /** Copies of the first lines: enough to see the file's layout, however wide it is. */
  default List<Line> sample(Guard guard) {
    List<Line> sample = new ArrayList<>();
    long cells = 0;
    while (sample.size() < 500 && (cells < 3000 || sample.size() < 4)) {
      Line line = next();
      if (line == null) {
        break;
      }
      guard.reserve().accept(64 + 4L * line.count() + 2L * line.start(line.count()));
      sample.add(line.copy());
      cells += line.filled();
    }
    return sample;
  }
}
