package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static java.util.Comparator.comparing;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Encodings;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.cells.TextHead;
import io.ppls.table.layout.Rows;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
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

  /**
   * What one file holds.
   *
   * @param doubtful whether it could be a table instead
   */
  private record Content(
      String name, List<Spectrum> spectra, boolean doubtful, List<String> notes) {}

  public Rows read(Dialect dialect, List<String> expected, ReadLimits limits) throws IOException {
    List<Content> contents = new ArrayList<>();
    List<String> unreadable = new ArrayList<>();
    long count = 0;
    for (Path file : files()) {
      Content content =
          isCandidate(file) ? content(file, dialect, limits, unreadable) : nothing(file);
      contents.add(content);
      count += content.doubtful ? 0 : content.spectra.size();
      limits.requireRows(count);
    }
    // Files that could be tables are strays among spectra, unless they are the usual kind here.
    boolean doubtfulAreUsual = contents.stream().filter(Content::doubtful).count() > count;
    List<Spectrum> spectra = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    Set<String> remarks = new LinkedHashSet<>();
    for (Content content : contents) {
      List<Spectrum> found = content.doubtful && !doubtfulAreUsual ? List.of() : content.spectra;
      if (found.isEmpty()) {
        skipped.add(content.name);
      }
      for (int i = 0; i < found.size(); i++) {
        String block = found.size() > 1 ? "#" + (i + 1) : "";
        spectra.add(
            found
                .get(i)
                .named(withoutExtension(content.name) + block, quote(content.name + block)));
        remarks.addAll(content.notes);
      }
    }
    limits.requireRows(spectra.size());
    if (spectra.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "%s is a folder with no spectra as text or JCAMP-DX. %s",
          quote(folder.toString()),
          unreadable.isEmpty()
              ? "Name a folder of spectra, or a file with a table."
              : unreadable.get(0));
    }
    List<String> notes = new ArrayList<>(remarks.stream().limit(Names.LISTED).toList());
    if (!skipped.isEmpty()) {
      notes.add("Skipped in the folder, as hidden or not a spectrum: " + Names.some(skipped) + ".");
    }
    unreadable.stream().limit(1).forEach(notes::add);
    return SpectrumRows.rows(spectra, expected, limits, notes);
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

  /** A file that is no spectrum is skipped, but a damaged spectrum is refused. */
  private static Content content(
      Path file, Dialect dialect, ReadLimits limits, List<String> unreadable) throws IOException {
    boolean refusesFaults = false;
    try (InputStream bytes = Files.newInputStream(file)) {
      BufferedInputStream in = FileKinds.unpack(bytes, limits);
      if (FileKinds.isWorkbook(in)) {
        return nothing(file);
      }
      refusesFaults = FileKinds.isJcamp(in);
      Reader text = Encodings.decode(in, dialect.encoding(), new ArrayList<>());
      if (refusesFaults) {
        List<String> notes = new ArrayList<>();
        return new Content(name(file), JcampFile.read(text, limits, notes), false, notes);
      }
      ReadLimits unreserved = limits.withoutReservations();
      TextHead head = TextHead.of(text, unreserved).extended(TextFile.LONGEST_EXPORT, unreserved);
      Optional<TextExport> found =
          head.isWhole()
              ? TextExport.find(TextExport.lines(head.text()), unreserved)
              : Optional.empty();
      if (found.isEmpty()) {
        head.requireText();
        return nothing(file);
      }
      TextExport export = found.get();
      refusesFaults = true;
      return new Content(
          name(file),
          List.of(export.spectrum(dialect, limits)),
          export.isDoubtful(),
          export.choice().stream().toList());
    } catch (JobException fault) {
      if (fault.code() != INVALID_DATA) {
        throw fault;
      }
      String message = quote(name(file)) + ": " + fault.getMessage();
      if (refusesFaults) {
        throw new JobException(INVALID_DATA, "%s", message);
      }
      unreadable.add(message);
      return nothing(file);
    }
  }

  private static Content nothing(Path file) {
    return new Content(name(file), List.of(), false, List.of());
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
