package io.ppls.table.parquet;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import io.ppls.table.parquet.ParquetColumns.Column;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.parquet.format.FileMetaData;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. Its schema names the columns, so there is no layout to detect. */
public final class ParquetRows implements Rows {
  private static final String FLAT = "one number, date or text per row";

  private final ParquetColumns schema;
  private final List<String> names;
  private final List<Line> sample;
  private final Lines lines;
  private final NumberReader ofNumbers = NumberReader.forSample(List.of(), null, '.');

  /** Only text can hold a number with a decimal comma. */
  private final NumberReader ofTexts;

  private final BitSet textColumns = new BitSet();

  private ParquetRows(ParquetColumns schema, Lines all, Dialect dialect, ReadLimits limits) {
    List<String> given = schema.columns().stream().map(Column::name).toList();
    this.schema = schema;
    this.names = dialect.numberDuplicates() ? ColumnNames.numberDuplicates(given) : given;
    this.sample = all.sample(limits);
    this.lines = all.prepend(sample);
    IntStream.range(0, names.size())
        .filter(column -> CellTexts.isText(schema.columns().get(column).field()))
        .forEach(textColumns::set);
    List<Line> texts = new ArrayList<>();
    for (Line line : sample) {
      Line text = new Line();
      textColumns.stream().forEach(column -> text.add(line, column, limits));
      texts.add(text);
    }
    this.ofTexts = NumberReader.forSample(texts, null, dialect.decimal());
  }

  /** Refuses a file in which one of the expected columns cannot be read. */
  public static Rows read(InputStream in, Dialect dialect, List<String> expected, ReadLimits limits)
      throws IOException {
    if (dialect.sheet() != null
        || dialect.headerLine() != null
        || dialect.transposed()
        || dialect.noHeader()) {
      throw new JobException(
          INVALID_DATA,
          "A Parquet file has named columns and a row per sample. Leave out --sheet, --header-line, --transposed and --no-header.");
    }
    ParquetImage file = new ParquetImage(in, limits);
    FileMetaData footer;
    ParquetColumns schema;
    try {
      footer = file.footer();
      schema = ParquetColumns.of(footer);
    } catch (IOException | RuntimeException e) {
      throw damaged(e);
    }
    ColumnNames needed = new ColumnNames(expected);
    List<String> lacking =
        schema.unreadable().stream()
            .filter(name -> schema.columns().isEmpty() || needed.has(name))
            .toList();
    if (!lacking.isEmpty()) {
      throw new JobException(
          INVALID_DATA,
          "The Parquet file has lists, records or bytes in %s. Save it with columns that hold %s.",
          Names.some(lacking),
          FLAT);
    }
    limits.requireRows(footer.getNum_rows());
    limits.requireColumns(schema.columns().size());
    limits.reserve(2048L * schema.columns().size());
    ParquetLines lines = new ParquetLines(file, footer.getRow_groups(), schema.columns(), limits);
    return new ParquetRows(schema, new Lines(lines::next, null), dialect, limits);
  }

  /** The library reports bad bytes with many kinds of exception, and may wrap those of ppls. */
  static RuntimeException damaged(Exception fault) {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      if (cause instanceof JobException || cause instanceof CancellationException) {
        return (RuntimeException) cause;
      }
    }
    return new JobException(
        INVALID_DATA, "The Parquet file is damaged or cut short. Copy it again.");
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<Line> sample() {
    return sample;
  }

  @Override
  public @Nullable Line next() {
    Line line = lines.next();
    if (line != null) {
      line.setRow((int) line.number());
    }
    return line;
  }

  @Override
  public NumberReader numberReader(Line row, int column) {
    return textColumns.get(column) ? ofTexts : ofNumbers;
  }

  @Override
  public String place(Line row, int column) {
    return "Row " + row.row();
  }

  @Override
  public OptionalInt labelColumn() {
    return schema.indexes() > 0 ? OptionalInt.of(0) : OptionalInt.empty();
  }

  @Override
  public boolean isKey(int column) {
    return column < schema.indexes();
  }

  @Override
  public List<String> notes() {
    return schema.unreadable().isEmpty()
        ? List.of()
        : List.of(
            "Left out the columns that do not hold %s: %s."
                .formatted(FLAT, Names.some(schema.unreadable())));
  }
}
