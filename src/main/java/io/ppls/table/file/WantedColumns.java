package io.ppls.table.file;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fit wants of a file.
 *
 * @param grouping a column whose cells only name folds or groups, and so may be text
 * @param levelled those whose cells name levels, and so may be text too
 * @param label the column that names the rows, if the user chose it
 * @param dropRows whose cells do not matter
 */
public record WantedColumns(
    Columns columns,
    @Nullable String grouping,
    List<String> levelled,
    @Nullable String label,
    List<String> dropRows) {
  /** What becomes of the columns that are not named. */
  public enum Others {
    UNUSED,
    /** They are used if they hold numbers. */
    NUMBERS,
    /** The same, but beside a spectrum they will be set aside, so their faults do not matter. */
    SPECTRA
  }

  /**
   * The columns that a spec names for their values.
   *
   * @param numeric those that must hold numbers
   * @param ranges selectors of those that are used if they hold numbers
   * @param excluded names and selectors
   */
  public record Columns(
      List<String> numeric, List<String> ranges, Others others, List<String> excluded) {}
}
