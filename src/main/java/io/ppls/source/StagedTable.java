package io.ppls.source;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.ByteBufferBackedInputStream;
import io.ppls.avro.JobData;
import io.ppls.error.JobException;
import io.ppls.pool.Supervisor;
import io.ppls.spec.Doubles;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.table.cells.FileKinds;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.CharConversionException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of a message, as a file: a line that names the format, a line of JSON with the names,
 * and the packed values. Unlike a user's file it leaves nothing to detect, so a job gets the same
 * model from it as from the message.
 */
final class StagedTable {
  private static final byte[] FIRST_LINE = (FileKinds.STAGED_TABLE + "1\n").getBytes(US_ASCII);

  /** A short name takes up to this many times as much of the heap as of the file. */
  private static final int HEAP_PER_BYTE = 16;

  /** These are the fields of JobData. */
  record Heading(
      @Nullable List<String> columns,
      @Nullable List<String> rowLabels,
      @Nullable List<Integer> rowNumbers,
      @Nullable Map<String, List<String>> levels) {
    boolean isWhole() {
      return columns != null
          && !columns.isEmpty()
          && Stream.concat(
                  Stream.<List<?>>of(
                      columns,
                      requireNonNullElse(rowLabels, List.of()),
                      requireNonNullElse(rowNumbers, List.of())),
                  levels == null ? Stream.empty() : levels.values().stream())
              .allMatch(list -> list != null && list.stream().allMatch(Objects::nonNull));
    }
  }

  private final byte[] head;
  private final ByteBuffer values;

  /** Throws a JobException unless the data has columns, and either rows or packed. */
  StagedTable(JobData data) {
    JobTables.requireInline(data);
    Heading heading =
        new Heading(data.getColumns(), data.getRowLabels(), data.getRowNumbers(), data.getLevels());
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    lines.writeBytes(FIRST_LINE);
    try {
      lines.writeBytes(new ObjectMapper().writeValueAsBytes(heading));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    lines.write('\n');
    JobData packed =
        data.getRows() == null
            ? data
            : JobTables.pack(
                new Table(requireNonNull(data.getColumns()), Doubles.arrays(data.getRows())));
    this.head = lines.toByteArray();
    this.values = requireNonNull(packed.getPacked());
  }

  long length() {
    return (long) head.length + values.remaining();
  }

  String sha256() {
    MessageDigest digest = Digests.sha256();
    digest.update(head);
    digest.update(values.duplicate());
    return HexFormat.of().formatHex(digest.digest());
  }

  InputStream open() {
    return new SequenceInputStream(
        new ByteArrayInputStream(head), new ByteBufferBackedInputStream(values.duplicate()));
  }

  static boolean isIn(FileChannel file) throws IOException {
    ByteBuffer start = ByteBuffer.allocate(FIRST_LINE.length);
    file.read(start, 0);
    return Arrays.equals(start.array(), FIRST_LINE);
  }

  static Table read(FileChannel file, Limits limits, Supervisor supervisor) throws IOException {
    DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(
                Channels.newInputStream(file.position(FIRST_LINE.length)), 1 << 16));
    byte[] line = line(in, supervisor);
    Heading heading = heading(line);
    JobData data = new JobData();
    data.setColumns(heading.columns());
    data.setRowLabels(heading.rowLabels());
    data.setRowNumbers(heading.rowNumbers());
    data.setLevels(heading.levels());
    int columns = requireNonNull(heading.columns()).size();
    long packedBytes = file.size() - FIRST_LINE.length - line.length - 1;
    double[][] rows = new double[JobTables.admitRows(packedBytes, columns, limits, supervisor)][];
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * columns).order(ByteOrder.LITTLE_ENDIAN);
    for (int row = 0; row < rows.length; row++) {
      supervisor.check();
      in.readFully(bytes.array());
      rows[row] = new double[columns];
      bytes.asDoubleBuffer().get(rows[row]);
    }
    return JobTables.table(data, rows, limits);
  }

  private static byte[] line(InputStream in, Supervisor supervisor) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw damaged();
      }
      if (line.size() % 4096 == 0) {
        supervisor.check();
        supervisor.reserve(4096 * HEAP_PER_BYTE);
      }
      line.write(next);
    }
    return line.toByteArray();
  }

  private static Heading heading(byte[] line) throws IOException {
    try {
      Heading heading = new ObjectMapper().readValue(line, Heading.class);
      if (heading == null || !heading.isWhole()) {
        throw damaged();
      }
      return heading;
    } catch (JacksonException | CharConversionException e) {
      throw damaged();
    }
  }

  private static JobException damaged() {
    return new JobException(
        INVALID_DATA,
        "The second line of the staged table is not JSON with its columns, and perhaps rowLabels, rowNumbers and levels. Stage it again.");
  }
}
