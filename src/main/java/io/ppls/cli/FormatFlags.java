package io.ppls.cli;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FileFormat;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobData;
import io.ppls.avro.Reading;
import io.ppls.avro.ReferenceData;
import io.ppls.error.UsageException;
import io.ppls.source.Dialects;
import io.ppls.source.Digests;
import io.ppls.table.cells.Dialect;
import io.ppls.table.file.DataInput;
import io.ppls.table.file.ReferenceFile;
import io.ppls.table.file.TableSource;
import io.ppls.table.join.JoinOptions;
import io.ppls.table.spectra.SpectrumFolder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that describe a data file's format, and name its table of reference values. */
final class FormatFlags {
  @Spec private @Nullable CommandSpec parsed;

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
      description = "The sheet or MATLAB matrix to read (default: by the columns needed).")
  private @Nullable String sheet;

  @Option(
      names = "--number-duplicates",
      description = "Call the second column named a 'a.2', and so on.")
  private boolean numberDuplicates;

  @Option(names = "--transposed", description = "The samples are columns (default: detected).")
  private boolean transposed;

  @Option(names = "--no-header", description = "The columns have no names; call them 1, 2, ...")
  private boolean noHeader;

  @Option(
      names = "--reference",
      paramLabel = "FILE",
      description = "A second table, with the responses.")
  private @Nullable String reference;

  @Option(
      names = "--reference-sheet",
      paramLabel = "NAME",
      description = "The sheet with the responses, in --reference or else in DATA.")
  private @Nullable String referenceSheet;

  @Option(
      names = "--join",
      paramLabel = "COLUMN[,COLUMN]",
      description = "Matches samples with the reference (default: their labels, else their order).")
  private @Nullable String join;

  @Option(
      names = "--average-references",
      description = "A sample with several rows in the reference gets their mean.")
  private boolean averageReferences;

  /** A flag that is not given stays null, so that the job needs no newer format. */
  FileFormat format() {
    FileFormat format =
        new FileFormat(delimiter, decimal, encoding, headerLine, sheet, numberDuplicates);
    format.setTransposed(transposed ? true : null);
    format.setNoHeader(noHeader ? true : null);
    return format;
  }

  /** The files that are read, which no output may overwrite. */
  Stream<String> files(DataFiles data) {
    return Stream.concat(data.typed().stream(), Stream.ofNullable(reference));
  }

  /** Opens files, folders of spectra, or standard input for "-". */
  TableSource open(DataFiles data, Terminal terminal) throws IOException {
    Dialect dialect = Dialects.of(format());
    if (data.hasStandardInput() && "-".equals(reference)) {
      throw new UsageException(
          "DATA and --reference are both standard input. Name a file for one.");
    }
    if (data.typed().size() > 1 && data.typed().contains(reference)) {
      throw new UsageException(
          "%s is both DATA and the --reference. Leave it out of DATA.",
          quote(requireNonNull(reference)));
    }
    Path beside = reference == null || reference.equals("-") ? null : Path.of(reference);
    List<DataInput> inputs = new ArrayList<>();
    try {
      for (String file : data.typed()) {
        inputs.add(
            !file.equals("-") && Files.isDirectory(Path.of(file))
                ? DataInput.of(data.name(file), new SpectrumFolder(Path.of(file), beside))
                : DataInput.of(data.name(file), terminal.open(file)));
      }
      return new TableSource(inputs, dialect, openReference(terminal));
    } catch (IOException | RuntimeException e) {
      new TableSource(inputs, dialect, null).close();
      throw e;
    }
  }

  /** Opens a further file or folder of scans, whose layout is detected. */
  TableSource openBeside(String file, Terminal terminal) throws IOException {
    Dialect dialect =
        Dialects.of(new FileFormat(null, decimal, encoding, null, null, numberDuplicates));
    return Files.isDirectory(Path.of(file))
        ? new TableSource(new SpectrumFolder(Path.of(file), null), dialect, null)
        : new TableSource(terminal.open(file), dialect, null);
  }

  /** Notes in a result how its data was read, so that its report can repeat the fit. */
  FitResult recordedIn(FitResult result, DataFiles data, TransferFlags transfer) {
    List<String> flags = new ArrayList<>(transfer.words());
    for (OptionSpec option : requireNonNull(parsed).options()) {
      for (String value : option.originalStringValues()) {
        if (option.typeInfo().isBoolean()) {
          flags.add(option.longestName() + (value.equals("false") ? "=false" : ""));
        } else if (value.startsWith("-")) {
          flags.add(option.longestName() + "=" + value);
        } else {
          flags.addAll(List.of(option.longestName(), value));
        }
      }
    }
    if (result.getModel() != null && result.getProvenance() != null) {
      result.getProvenance().setReading(new Reading(data.typed(), flags));
    }
    return result;
  }

  /** Describes the files by their URIs and digests, for the workers to read themselves. */
  JobData byUri(String data, String uri, @Nullable String referenceUri, Terminal terminal)
      throws IOException {
    if ((reference == null) != (referenceUri == null)) {
      throw new UsageException(
          "With --uri, --reference gives the digest of the file that the workers find at --reference-uri. Give both, or neither.");
    }
    JobData job = new JobData(null, null, null, uri, digest(data, terminal), null, format());
    if (hasReference()) {
      String digest = reference == null ? null : digest(reference, terminal);
      job.setReference(
          new ReferenceData(
              referenceUri, digest, referenceFormat(), join, averageReferences ? true : null));
    }
    return job;
  }

  private @Nullable ReferenceFile openReference(Terminal terminal) throws IOException {
    if (!hasReference()) {
      return null;
    }
    Dialect dialect = Dialects.of(referenceFormat());
    return new ReferenceFile(
        reference == null ? null : terminal.open(reference),
        dialect,
        new JoinOptions(join, averageReferences));
  }

  private boolean hasReference() {
    boolean any = reference != null || referenceSheet != null;
    if (!any && (join != null || averageReferences)) {
      throw new UsageException(
          "%s needs a second table. Add --reference or --reference-sheet.",
          join != null ? "--join" : "--average-references");
    }
    return any;
  }

  /** The reference shares only those options with the data that cannot always be detected. */
  private FileFormat referenceFormat() {
    return new FileFormat(null, decimal, encoding, null, referenceSheet, numberDuplicates);
  }

  private static String digest(String name, Terminal terminal) throws IOException {
    try (DigestInputStream file = new DigestInputStream(terminal.open(name), Digests.sha256())) {
      file.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(file.getMessageDigest().digest());
    }
  }
}
