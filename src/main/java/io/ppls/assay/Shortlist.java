package io.ppls.assay;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.error.UsageException;
import io.ppls.prediction.RowTally;
import java.util.ArrayList;
import java.util.List;

/** The rows most worth a reference value, best first. */
public record Shortlist(List<Pick> picks, List<String> warnings) {
  /**
   * One row.
   *
   * @param row its position among those given, from 0
   * @param number in the user's table, from 1
   * @param label empty if it has none
   * @param novelty NaN without a model, or if the model has no limit for it
   * @param distance from the nearest earlier pick; infinite for the first
   */
  public record Pick(int row, int number, String label, double novelty, double distance) {}

  public static void requireCount(int count) {
    if (count < 1) {
      throw new UsageException("The count is %d. Ask for 1 row or more.", count);
    }
  }

  /**
   * Tells of the rows that were passed over, and throws a JobException if no other is left.
   *
   * @param usable how many others there are
   */
  static List<String> shortfalls(RowTally failed, boolean spectral, int usable, int count) {
    String fault =
        spectral
            ? "The scan looks failed in " + failed
            : "A value is missing, or is one that the model cannot take, in " + failed;
    if (usable == 0) {
      throw new JobException(
          ErrorCode.TOO_FEW_ROWS,
          "There is no row to pick. %s",
          failed.isEmpty() ? "Add some." : fault + ". Check the values and their units.");
    }
    List<String> warnings = new ArrayList<>();
    if (!failed.isEmpty()) {
      warnings.add(
          fault
              + (spectral
                  ? ". No such row is picked. Scan those samples again; one that looks the same then is unusual, and worth a reference value."
                  : ". No such row is picked."));
    }
    if (usable < count) {
      warnings.add("Only " + Numbers.count(usable, "row") + " can be picked, not " + count + ".");
    }
    return warnings;
  }
}
