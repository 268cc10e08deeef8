package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.NumberReader.Kind;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one column's cells were, as far as they were not numbers. */
final class ColumnTally {
  /**
   * A few words among numbers, such as "n.d." and "low", are faulty cells however many there are.
   */
  private static final int FEW_WORDS = 5;

  private final Set<String> words = new HashSet<>();
  private int missing;
  private int texts;
  private @Nullable String firstFault;

  void add(Kind kind, TableFile file, int column) {
    if (kind == Kind.MISSING) {
      missing++;
      return;
    }
    if (firstFault == null) {
      firstFault =
          file.fault(
              column, kind, "Correct it, leave it empty if it is missing, or exclude the column.");
    }
    if (kind == Kind.TEXT) {
      texts++;
      if (words.size() <= FEW_WORDS) {
        words.add(Names.shorten(file.text(column)));
      }
    }
  }

  boolean isEmpty(int rows) {
    return missing == rows;
  }

  /** All text, or mostly text of many kinds, like sample names of which a few are plain numbers. */
  boolean isText(int rows) {
    int others = rows - missing - texts;
    return texts > 0 && (others == 0 || (texts > others && words.size() > FEW_WORDS));
  }

  void requireNumbers() {
    if (firstFault != null) {
      throw new JobException(INVALID_DATA, "%s", firstFault);
    }
  }
}
