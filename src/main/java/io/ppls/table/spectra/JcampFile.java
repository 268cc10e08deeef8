package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.ReadLimits;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/**
 * Splits a JCAMP-DX file into its blocks, which may be nested, and reads the spectra among them.
 */
final class JcampFile {
  private JcampFile() {}

  static List<Spectrum> read(Reader file, ReadLimits limits, List<String> notes)
      throws IOException {
    List<Spectrum> spectra = new ArrayList<>();
    List<String> others = new ArrayList<>();
    Deque<JcampBlock> open = new ArrayDeque<>();
    List<JcampBlock.Text> record = new ArrayList<>();
    Iterator<String> lines = readText(file, limits).lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String line = withoutComment(lines.next());
      limits.reserve(line.isEmpty() ? 0 : 96);
      int equals = line.indexOf('=');
      if (!line.startsWith("##")) {
        record.add(new JcampBlock.Text(number, line));
        continue;
      }
      String label = label(line.substring(2, equals < 0 ? line.length() : equals));
      if (label.equals("END")) {
        JcampBlock block = open.poll();
        if (block != null && block.hasSpectrum()) {
          spectra.add(block.spectrum(spectra.size() + 1, limits, notes));
          limits.requireRows(spectra.size());
        } else if (block != null && !block.isLink()) {
          others.add(block.title());
        }
        record = new ArrayList<>();
        continue;
      }
      if (label.equals("TITLE") && !open.isEmpty() && open.peek().hasSpectrum()) {
        throw JcampBlock.damaged("the block before line " + number + " has no ##END");
      }
      if (open.isEmpty() || (label.equals("TITLE") && open.peek().has("TITLE"))) {
        open.push(new JcampBlock());
      }
      record = open.element().start(label);
      record.add(new JcampBlock.Text(number, equals < 0 ? "" : line.substring(equals + 1).strip()));
    }
    if (!open.isEmpty()) {
      throw JcampBlock.damaged("it stops before its last ##END");
    }
    if (spectra.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "The JCAMP-DX file has no spectrum as XYDATA or XYPOINTS; peak tables and NTUPLES are not read. Export the spectrum as XYDATA, or as CSV.");
    }
    if (!others.isEmpty()) {
      notes.add("Skipped the JCAMP-DX blocks without a spectrum: " + Names.some(others) + ".");
    }
    return withoutDarkAndReference(spectra, notes);
  }

  /** Adds a note with its example, unless an earlier block has given one. */
  static void noteOnce(List<String> notes, String note, String example) {
    if (notes.stream().noneMatch(earlier -> earlier.startsWith(note))) {
      notes.add(note + example);
    }
  }

  /** Some instruments save the scans from which a processed spectrum was computed beside it. */
  private static List<Spectrum> withoutDarkAndReference(
      List<Spectrum> spectra, List<String> notes) {
    Predicate<Spectrum> auxiliary =
        each -> each.label().matches("(?i).*\\b(dark|reference) spectrum");
    if (spectra.stream().noneMatch(each -> each.label().matches("(?i).*\\bprocessed spectrum"))
        || spectra.stream().noneMatch(auxiliary)) {
      return spectra;
    }
    notes.add(
        "Took the processed spectrum as it stands, which may be raw counts, and skipped the blocks "
            + Names.some(spectra.stream().filter(auxiliary).map(Spectrum::label).toList())
            + ".");
    return spectra.stream().filter(auxiliary.negate()).toList();
  }

  private static String readText(Reader file, ReadLimits limits) throws IOException {
    StringBuilder text = new StringBuilder();
    char[] chunk = new char[1 << 14];
    for (int count = file.read(chunk); count >= 0; count = file.read(chunk)) {
      // This covers the builder as it doubles, its string, and the lines.
      limits.reserve(6L * count);
      text.append(chunk, 0, count);
    }
    return text.toString().replace("\uFEFF", "");
  }

  private static String withoutComment(String line) {
    int comment = line.indexOf("$$");
    return (comment < 0 ? line : line.substring(0, comment)).strip();
  }

  /** The standard ignores a label's case, spaces, dashes, slashes and underscores. */
  private static String label(String written) {
    return written.toUpperCase(Locale.ROOT).replaceAll("[-\\s/_]", "");
  }
}
