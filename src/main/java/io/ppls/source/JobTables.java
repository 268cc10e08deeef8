package io.ppls.source;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.INVALID_JOB;
import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.spec.SpecCheck.withinLimit;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitSpec;
import io.ppls.avro.JobData;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.pool.Supervisor;
import io.ppls.spec.ColumnFinder;
import io.ppls.spec.Doubles;
import io.ppls.spec.Limits;
import io.ppls.spec.TransferScans;
import io.ppls.table.Table;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Packs a table into a job, and loads the table that a job holds or refers to. */
public final class JobTables {
  /** Besides its values, a row costs an array's header and the reference to it. */
  private static final int ROW_BYTES = 24;

  private JobTables() {}

  public static JobData pack(Table table) {
    table.requireWholeRows();
    long size = (long) Double.BYTES * table.rows().length * table.columns().size();
    if (size > Integer.MAX_VALUE - 16) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The table has more than 2 GB, too much to send or to stage. Name its file by a uri, or use 'ppls fit'.");
    }
    ByteBuffer packed = ByteBuffer.allocate((int) size).order(ByteOrder.LITTLE_ENDIAN);
    DoubleBuffer values = packed.asDoubleBuffer();
    Arrays.stream(table.rows()).forEach(values::put);
    JobData data = new JobData();
    data.setColumns(table.columns());
    data.setPacked(packed);
    data.setRowLabels(table.rowLabels().isEmpty() ? null : table.rowLabels());
    int[] numbers = table.naming().numbers();
    data.setRowNumbers(numbers.length == 0 ? null : Arrays.stream(numbers).boxed().toList());
    data.setLevels(table.levels().isEmpty() ? null : new TreeMap<>(table.levels()));
    return data;
  }

  /** Finds a model's columns in a table, and refuses a table with ragged rows. */
  public static int[] positions(List<String> names, Table table) {
    table.requireWholeRows();
    return new ColumnFinder(table.columns()).named(names, "The model");
  }

  public static Map<String, JobData> pack(TransferScans scans) {
    return new TreeMap<>(
        Map.of(TransferScans.FROM, pack(scans.from()), TransferScans.TO, pack(scans.to())));
  }

  public static LoadedData load(FitJob job, Limits limits, UriSource uris, Supervisor supervisor) {
    Map<String, JobData> tables = requireNonNullElse(job.getTables(), Map.of());
    JobData from = tables.get(TransferScans.FROM);
    JobData to = tables.get(TransferScans.TO);
    if ((from == null) != (to == null)) {
      throw new JobException(
          INVALID_JOB,
          "A transfer needs both %s and %s in tables. Add the other.",
          TransferScans.FROM,
          TransferScans.TO);
    }
    LoadedData loaded = load(job.getData(), job.getSpec(), limits, uris, supervisor);
    return from == null || to == null
        ? loaded
        : loaded.transferred(
            load(from, LoadedData.ofScans(), limits, uris, supervisor),
            load(to, LoadedData.ofScans(), limits, uris, supervisor));
  }

  private static LoadedData load(
      JobData data, FitSpec spec, Limits limits, UriSource uris, Supervisor supervisor) {
    if (data.getUri() != null) {
      requireOneSource(data);
      if (!isEmpty(data.getColumns())
          || !isEmpty(data.getRowLabels())
          || data.getLevels() != null
          || data.getRowNumbers() != null) {
        throw new JobException(
            INVALID_DATA,
            "With a uri, the file gives the columns and labels. Leave data.columns, rowLabels, rowNumbers and levels out.");
      }
      return uris.read(data, spec, limits, supervisor);
    }
    requireInline(data);
    int columns = requireNonNull(data.getColumns()).size();
    double[][] rows =
        data.getRows() != null
            ? Doubles.arrays(data.getRows())
            : unpack(requireNonNull(data.getPacked()), columns, limits, supervisor);
    return new LoadedData(spec, table(data, rows, limits), List.of());
  }

  private static void requireOneSource(JobData data) {
    long sources =
        Stream.of(data.getRows(), data.getPacked(), data.getUri()).filter(Objects::nonNull).count();
    if (sources != 1) {
      throw new JobException(
          INVALID_DATA, "data has %d of rows, packed and uri. Give exactly one.", sources);
    }
  }

  static void requireInline(JobData data) {
    requireOneSource(data);
    if (isEmpty(data.getColumns())) {
      throw new JobException(INVALID_DATA, "data.columns is empty. Name every column.");
    }
    if (data.getSha256() != null || data.getFormat() != null || data.getReference() != null) {
      throw new JobException(
          INVALID_DATA,
          "data.sha256, data.format and data.reference belong with a uri. Leave them out.");
    }
  }

  /** Gives the rows the names that the data has for them. */
  static Table table(JobData data, double[][] rows, Limits limits) {
    List<String> columns = requireNonNull(data.getColumns());
    limits.requireSize((long) Double.BYTES * rows.length * columns.size());
    List<String> labels = onePerRow(data.getRowLabels(), "rowLabels", rows.length);
    int[] numbers =
        onePerRow(data.getRowNumbers(), "rowNumbers", rows.length).stream()
            .mapToInt(Integer::intValue)
            .toArray();
    Map<String, List<String>> levels = requireNonNullElse(data.getLevels(), Map.of());
    return new Table(columns, rows, new Table.RowNaming(labels, numbers), levels);
  }

  /** Counts the rows in so many packed bytes, and reserves their memory. */
  static int admitRows(long bytes, int columns, Limits limits, Supervisor supervisor) {
    long rowBytes = (long) Double.BYTES * columns;
    if (bytes % rowBytes != 0) {
      throw new JobException(
          RAGGED_ROWS,
          "data.packed has %d bytes, which is not a whole number of rows of %d columns (%d bytes each). Pack one little-endian double per cell.",
          bytes,
          columns,
          rowBytes);
    }
    long count = bytes / rowBytes;
    withinLimit((double) count, limits.maxRows(), "rows", "limits.rows");
    supervisor.reserve(count * (rowBytes + ROW_BYTES));
    return (int) count;
  }

  private static double[][] unpack(
      ByteBuffer packed, int columns, Limits limits, Supervisor supervisor) {
    int count = admitRows(packed.remaining(), columns, limits, supervisor);
    DoubleBuffer values = packed.duplicate().order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    return Matrices.of(
        count,
        unused -> {
          double[] row = new double[columns];
          values.get(row);
          return row;
        });
  }

  private static <T> List<T> onePerRow(@Nullable List<T> given, String field, int rows) {
    List<T> values = requireNonNullElse(given, List.of());
    if (!values.isEmpty() && values.size() != rows) {
      throw new JobException(
          INVALID_DATA,
          "data.%s has %d entries for %d rows. Give one for each.",
          field,
          values.size(),
          rows);
    }
    return values;
  }

  private static boolean isEmpty(@Nullable List<String> names) {
    return names == null || names.isEmpty();
  }
}
