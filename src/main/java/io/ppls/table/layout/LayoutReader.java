package io.ppls.table.layout;

import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Finds which way the samples of a text file or a sheet run, and where they start. */
public record LayoutReader(
    Dialect dialect, List<String> expected, ReadLimits limits, List<String> notes) {
  /** The search for a row with an expected name reads no more cells than this. */
  private static final long MOST_CELLS_SEARCHED = 4_000_000;

  public Rows read(Lines lines) {
    List<Line> first = lines.sample(limits);
    Header header = Header.find(first, dialect.headerLine(), expected, lines.isDelimited());
    if (dialect.transposed()) {
      return transposed(lines.prepend(first));
    }
    if (dialect.noHeader()) {
      return withoutHeader(first, new MissingHeader(first, dialect.headerLine()), lines);
    }
    if (dialect.headerLine() != null) {
      return withHeader(header, first, lines);
    }
    MissingHeader missing = new MissingHeader(first, null);
    boolean headerless = missing.isLikely(header, expected);
    if (headerless && missing.followsSparseNames()) {
      int line = (int) first.get(missing.start() - 1).number();
      header = Header.find(first, line, expected, lines.isDelimited());
      headerless = false;
    }
    if (headerless && missing.areColumnNumbers(expected)) {
      notes.add(
          "Line "
              + first.get(missing.start()).number()
              + " looks like a sample, so the file was read as with --no-header: its columns are named 1, 2 and so on. If the line holds names, give its --header-line.");
      return withoutHeader(first, missing, lines);
    }
    Lines rest = lines;
    SamplesInColumns inColumns = new SamplesInColumns(header, first, expected);
    if (inColumns.isPossible()) {
      List<Line> more = lines.take(MOST_CELLS_SEARCHED, limits);
      rest = lines.prepend(more);
      if (inColumns.isCertain(Stream.concat(first.stream(), more.stream()).toList())) {
        notes.add(
            "Read the table as --transposed: its first column names the variables, and each other column is a sample. --header-line reads it as it stands.");
        return transposed(rest.prepend(first));
      }
    }
    if (headerless) {
      throw missing.refusal();
    }
    if (header.index() > 0) {
      notes.add(
          "Took line "
              + first.get(header.index()).number()
              + " as the header and skipped what is above it; --header-line chooses another.");
    }
    MissingHeader.noteOnNumericNames(first, header).ifPresent(notes::add);
    return withHeader(header, first, rest);
  }

  private Rows transposed(Lines lines) {
    return new Transposition(dialect, expected, limits, notes).read(lines);
  }

  private Rows withoutHeader(List<Line> first, MissingHeader missing, Lines rest) {
    if (missing.start() > 0 && dialect.headerLine() == null) {
      notes.add(
          "Skipped what is above line "
              + first.get(missing.start()).number()
              + "; with --no-header, --header-line gives the first row's line.");
    }
    return rows(missing.names(), first.subList(missing.start(), first.size()), rest);
  }

  private Rows withHeader(Header header, List<Line> first, Lines rest) {
    return rows(header.names(), first.subList(header.index() + 1, first.size()), rest);
  }

  private Rows rows(List<String> names, List<Line> below, Lines rest) {
    List<Line> sample = ExtraHeaders.skip(below, notes);
    if (sample.size() < below.size()) {
      // The first lines of a wide file may have held little more than its headers.
      sample = Stream.concat(sample.stream(), rest.sample(limits).stream()).toList();
    }
    PlainRows.Heading heading = new PlainRows.Heading(names, OptionalInt.empty(), "line");
    return new PlainRows(heading, sample, rest, dialect, limits, notes);
  }
}
