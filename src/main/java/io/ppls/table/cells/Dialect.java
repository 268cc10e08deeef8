package io.ppls.table.cells;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a file. Whatever is null is detected from the file.
 *
 * @param headerLine the number of the header's line, from 1
 * @param numberDuplicates whether a repeated column name gets .2, .3 and so on
 * @param transposed whether the samples are columns
 * @param noHeader whether the columns have no names, and are called 1, 2 and so on
 */
public record Dialect(
    @Nullable Character delimiter,
    @Nullable Character decimal,
    @Nullable Charset encoding,
    @Nullable Integer headerLine,
    @Nullable String sheet,
    boolean numberDuplicates,
    boolean transposed,
    boolean noHeader) {

  public static final Dialect DETECTED =
      new Dialect(null, null, null, null, null, false, false, false);

  public Dialect withoutHeader() {
    return new Dialect(
        delimiter, decimal, encoding, headerLine, sheet, numberDuplicates, transposed, true);
  }
}
