package io.ppls.table.file;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a fit needs from a file, as its spec names them.
 *
 * @param numeric columns that must hold numbers
 * @param ranges ranges and patterns of columns that are used if they hold numbers
 * @param excluded names, ranges and patterns of columns that are not used
 * @param grouping a column that only assigns rows to folds or groups, and so may hold text
 * @param categorical columns whose cells name levels, and so may hold text too
 * @param label the column that labels the rows, if the user chose one
 * @param dropRows rows that the fit leaves out, so that faults in their cells do not matter
 */
public record WantedColumns(
    List<String> numeric,
    List<String> ranges,
    Others others,
    List<String> excluded,
    @Nullable String grouping,
    List<String> categorical,
    @Nullable String label,
    List<String> dropRows) {
  /** What becomes of the columns that are not named. */
  public enum Others {
    UNUSED,
    /** They are used if they hold numbers. */
    NUMBERS,
    /** As NUMBERS, but columns outside a spectrum are set aside, so their faults do not matter. */
    SPECTRA
  }
}
