package io.ppls.table.file;

import io.ppls.error.Names;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Counts the cells of one column that are not numbers, and remembers the first of them. */
final class ColumnTally {
  /** A column of text with no more distinct values than this may be a category. */
  private static final int MOST_LEVELS = 12;

  /** A user would not drop more rows than this by hand, so further faults are not remembered. */
  private static final int MOST_FAULTS = 50;

  private record Fault(int row, String message) {}

  private final Set<String> words = new TreeSet<>();
  private final List<Fault> faults = new ArrayList<>();
  private int missing;
  private int texts;

  void add(NumberReader.Kind kind, TableFile file, int column, int row, ReadLimits limits) {
    if (kind == NumberReader.Kind.MISSING) {
      missing++;
      return;
    }
    if (faults.size() <= MOST_FAULTS) {
      limits.reserve(512);
      String remedy =
          "Correct it, leave it empty if it is missing, exclude the column, or drop the row.";
      faults.add(new Fault(row, file.fault(column, kind, remedy)));
    }
    if (kind == NumberReader.Kind.TEXT) {
      texts++;
      if (words.size() <= MOST_LEVELS) {
        words.add(Names.shorten(file.text(column)));
      }
    }
  }

  boolean isEmpty(int rows) {
    return missing == rows;
  }

  /** One word among numbers, such as "n.d.", is a faulty cell however often it comes. */
  boolean isText(int rows) {
    int others = rows - missing - texts;
    return texts > 0 && (others == 0 || (texts > others && words.size() > 1));
  }

  boolean hasText() {
    return texts > 0;
  }

  /** Lists its distinct texts if it holds nothing else, and so few that they are classes. */
  Optional<String> classes(int rows) {
    return texts + missing == rows && words.size() <= MOST_LEVELS && texts > words.size()
        ? Optional.of(Names.some(List.copyOf(words)))
        : Optional.empty();
  }

  boolean looksCategorical() {
    return words.size() > 1 && words.size() <= MOST_LEVELS && texts >= 4 * words.size();
  }

  /** Describes the first cell that is not a number, ignoring rows that the user dropped. */
  Optional<String> fault(BitSet dropped) {
    Optional<Fault> first = faults.stream().filter(fault -> !dropped.get(fault.row)).findFirst();
    return (faults.size() > MOST_FAULTS
            ? first.or(() -> Optional.of(faults.get(MOST_FAULTS)))
            : first)
        .map(Fault::message);
  }
}
