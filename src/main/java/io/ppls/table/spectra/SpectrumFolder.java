package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static java.util.Comparator.comparing;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Encodings;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A folder with one spectrum in each file.
 *
 * @param reference the file of reference values, which is skipped if it lies in the folder
 */
public record SpectrumFolder(Path folder, @Nullable Path reference) {
  private static final Pattern DIGITS_OR_OTHERS = Pattern.compile("\\d+|\\D+");

  /** A file with more cells than this is not a single spectrum. */
  private static final long MOST_CELLS = 4_000_000;

  public Rows read(Dialect dialect, ReadLimits limits) throws IOException {
    List<Spectrum> spectra = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    List<String> unreadable = new ArrayList<>();
    Set<String> remarks = new LinkedHashSet<>();
    for (Path file : files()) {
      String name = name(file);
      List<String> notes = new ArrayList<>();
      List<Spectrum> found =
          isCandidate(file) ? spectra(file, dialect, limits, notes, unreadable) : List.of();
      if (found.isEmpty()) {
        skipped.add(name);
      }
      for (int i = 0; i < found.size(); i++) {
        String block = found.size() > 1 ? "#" + (i + 1) : "";
        spectra.add(found.get(i).named(withoutExtension(name) + block, quote(name + block)));
        remarks.addAll(notes);
      }
      limits.requireRows(spectra.size());
    }
    if (spectra.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "%s is a folder with no spectra in two columns or in JCAMP-DX. %s",
          quote(folder.toString()),
          unreadable.isEmpty()
              ? "Name a folder of spectra, or a file with a table."
              : unreadable.get(0));
    }
    List<String> notes = new ArrayList<>(remarks);
    if (!skipped.isEmpty()) {
      notes.add("Skipped in the folder, as hidden or not a spectrum: " + Names.some(skipped) + ".");
    }
    unreadable.stream().limit(1).forEach(notes::add);
    return SpectrumRows.rows(spectra, limits, notes);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      Comparator<Path> byName = comparing(SpectrumFolder::name, SpectrumFolder::compareNaturally);
      return files.sorted(byName.thenComparing(Comparator.naturalOrder())).toList();
    }
  }

  private boolean isCandidate(Path file) throws IOException {
    return Files.isRegularFile(file)
        && !name(file).startsWith(".")
        && !Files.isHidden(file)
        && (reference == null || !Files.isSameFile(file, reference));
  }

  /** A file that is not text is skipped, but a damaged spectrum is refused. */
  private static List<Spectrum> spectra(
      Path file, Dialect dialect, ReadLimits limits, List<String> notes, List<String> unreadable)
      throws IOException {
    boolean text = false;
    try (InputStream bytes = Files.newInputStream(file)) {
      BufferedInputStream in = FileKinds.unpack(bytes, limits);
      if (FileKinds.isWorkbook(in)) {
        return List.of();
      }
      ReadLimits unreserved = limits.withoutReservations();
      List<Spectrum> spectra;
      if (FileKinds.isJcamp(in)) {
        text = true;
        spectra =
            JcampFile.read(
                Encodings.decode(in, dialect.encoding(), new ArrayList<>()), limits, notes);
      } else {
        Lines lines = FileKinds.text(in, dialect, unreserved, new ArrayList<>());
        List<Line> all = lines.take(MOST_CELLS, unreserved);
        text = true;
        spectra =
            lines.next() != null
                ? List.of()
                : TwoColumnSpectrum.read(all, lines.delimiter(), dialect).stream().toList();
        spectra.forEach(spectrum -> limits.reserve(256 + 16L * spectrum.axis().length));
      }
      return spectra;
    } catch (JobException fault) {
      if (fault.code() != INVALID_DATA) {
        throw fault;
      }
      String message = quote(name(file)) + ": " + fault.getMessage();
      if (text) {
        throw new JobException(INVALID_DATA, "%s", message);
      }
      unreadable.add(message);
      return List.of();
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }

  private static String withoutExtension(String name) {
    return name.replaceFirst("(?i)(?<=.)(\\.[a-z][a-z0-9]{0,4})?(\\.gz)?$", "");
  }

  /** Sorts scan2 before scan10. */
  private static int compareNaturally(String first, String second) {
    Matcher a = DIGITS_OR_OTHERS.matcher(first);
    Matcher b = DIGITS_OR_OTHERS.matcher(second);
    while (a.find()) {
      if (!b.find()) {
        return 1;
      }
      int order =
          isDigits(a.group()) && isDigits(b.group())
              ? new BigInteger(a.group()).compareTo(new BigInteger(b.group()))
              : a.group().compareToIgnoreCase(b.group());
      if (order != 0) {
        return order;
      }
    }
    return b.find() ? -1 : 0;
  }

  private static boolean isDigits(String part) {
    return part.charAt(0) >= '0' && part.charAt(0) <= '9';
  }
}
