package io.ppls.cli;

import io.ppls.avro.FileFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Settles what a data file leaves in doubt. */
final class FormatFlags {
  @Option(
      names = "--delimiter",
      paramLabel = "D",
      description = "comma, semicolon, tab, space or pipe (default: detected).")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma (default: detected).")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Default: UTF-8, UTF-16 or Windows-1252, detected.")
  private @Nullable String encoding;

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line with the column names (default: detected).")
  private @Nullable Integer headerLine;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "Of a workbook (default: the first with data).")
  private @Nullable String sheet;

  @Option(
      names = "--number-duplicates",
      description = "Call the second column named a 'a.2', and so on.")
  private boolean numberDuplicates;

  FileFormat format() {
    return new FileFormat(delimiter, decimal, encoding, headerLine, sheet, numberDuplicates);
  }
}
