package io.ppls.table.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.avro.FileFormat;
import io.ppls.avro.FitSpec;
import io.ppls.cluster.Settings;
import io.ppls.error.JobException;
import io.ppls.plain.Dense;
import io.ppls.pool.Supervisor;
import io.ppls.source.Dialects;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.wire.SpecJson;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A file as people save it gives the clean file's table, or an error that says what to do. */
class SavedFilesTest {
  private static final String CLEAN = "900,µ,y\n1.5,-2e-3,10\n0.25,,20.5\n1234.5,7,30\n";
  private static final String GERMAN = CLEAN.replace(',', ';').replace('.', ',');
  private static final double[][] VALUES = {
    {1.5, -0.002, 10}, {0.25, Double.NaN, 20.5}, {1234.5, 7, 30}
  };

  static Stream<Named<byte[]>> savings() throws IOException {
    return Stream.of(
        text("clean", CLEAN),
        text("semicolons", CLEAN.replace(',', ';')),
        text("decimal commas", GERMAN),
        text("tabs with decimal commas", GERMAN.replace(';', '\t')),
        text("quoted decimal commas", GERMAN.replaceAll("([^;\\n]+)", "\"$1\"").replace(';', ',')),
        text("thousands", GERMAN.replace("1234,5", "1.234,5")),
        text(
            "aligned with spaces",
            CLEAN.replace(",,", ",NA,").replace(",", "   ").replace("\n", " \n  ")),
        text("padded", CLEAN.replace(",", " , ")),
        text("padded quotes", CLEAN.replaceAll("([^,\\n]+)", " \"$1\" ")),
        text("a byte-order mark before a quote", "\uFEFF" + CLEAN.replace("900", "\"900\"")),
        text("CR LF", CLEAN.replace("\n", "\r\n")),
        text("CR, with none at the end", CLEAN.strip().replace('\n', '\r')),
        text("titles", "Run 7, by the night shift, 2024\n\nInstrument,NIR-2,\n" + CLEAN),
        text("a sep line", "sep=;\n" + GERMAN),
        text("empty rows", CLEAN.replace("\n", "\n,,\n\n")),
        text("delimiters at the ends", CLEAN.replace("\n", ",\n")),
        text("an empty first column", CLEAN.replaceAll("(?m)^", ",")),
        text("another case", CLEAN.replace("y", " Y ")),
        text("NumPy's comments", "# " + CLEAN + "# the end\n"),
        text("#N/A", CLEAN.replace(",,", ",#N/A,")),
        text("NaN", CLEAN.replace(",,", ",NaN,")),
        Named.of("UTF-16 with a mark", CLEAN.getBytes(StandardCharsets.UTF_16)),
        Named.of("UTF-16 without", CLEAN.getBytes(StandardCharsets.UTF_16LE)),
        Named.of("Windows-1252", GERMAN.getBytes(Charset.forName("windows-1252"))),
        Named.of("gzip", gzip(CLEAN.getBytes(UTF_8))),
        Named.of("xlsx", workbook(false)));
  }

  @ParameterizedTest
  @MethodSource("savings")
  void givesTheCleanTable(byte[] file) throws IOException {
    Table table = read(file, "").table();
    assertThat(table.columns()).containsExactly("900", "µ", "y");
    assertThat(Arrays.deepToString(table.rows())).isEqualTo(Arrays.deepToString(VALUES));
    assertThat(table.rowLabels()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sample,x,y/a 1,1,2/b,3,4              | a 1        | 'sample' (row labels)
          x,day,y/1,2024-01-02,2/3,2024-01-03,4 | 2024-01-02 | 'day' (row labels)
          x;day;y/1;02.01.2024;2/3;03.01.2024;4 | 02.01.2024 | 'day' (row labels)
          id,Date,x,y/a,45352,1,2/b,45353,3,4   | a          | 'Date' (dates
          ,x,y/0,1,2/1,3,4                      | 0          | column 1 (row labels)
          "","x","y"/"1",1,2/"2",3,4            | 1          | column 1 (row labels)
          "x" "y"/"1" 1 2/"2" 3 4               | 1          | column 1 (row labels)
          id,x,note,y,gone/a,1,ok,2,/b,3,,4,NA  | a          | 'note' (text), 'gone' (empty)
          """)
  void labelsAreSetAsideAndNamed(String lines, String firstLabel, String note) throws IOException {
    LoadedData data = read(bytes(lines), "");
    assertThat(data.table().columns()).containsExactly("x", "y");
    assertThat(data.table().rows()).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
    assertThat(data.table().rowLabels()).hasSize(2).startsWith(firstLabel);
    assertThat(data.warnings())
        .singleElement()
        .satisfies(warning -> assertThat(warning.message()).contains(note));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          x,y/1,2/oops,4/5,6          | Row 2 (line 3), column 'x' holds 'oops'
          x,y/oops,2/3,4/5,6          | Row 1 (line 2), column 'x' holds 'oops'
          x,y/n.d.,2/n.d.,4/5,6       | column 'x' holds 'n.d.'
          x,y/<0.1,2/<0.2,4           | column 'x' holds '<0.1'
          x,y/5%,2/6%,4               | column 'x' holds '5%'
          x,y/1,low/3,high            | column 'y' holds 'low'
          x,y/1,2/1d,4/3,4            | holds '1d'
          x,y/"1,234",2/"5,678",4     | --decimal
          x;y/1.234;2/5.678;4         | --decimal
          x,y/1.5,2/"1,234",4         | --decimal
          x;y/1,5;2,5/1.5;4,5         | other decimal mark
          x,x,y/1,2,3/4,5,6           | --number-duplicates
          id,x,y/a,1,2/b,3,4/Total,4,6 | seems to sum up
          x,,y/1,2,3/4,5,6            | Column 2 has numbers but no name
          x,z,y/1,2,3/4,5/6,7,8       | Row 2 (line 3) has 2 cells
          x,y/1,2/3,4,5/6,7           | Row 2 (line 3) has 3 cells
          x,y/1.5,2,3/4.5,5,6         | has 3 cells, but the header has 2
          x,y/                        | no rows
          /                           | is empty
          """)
  void whatCannotBeReadSafelyIsRefused(String lines, String message) {
    assertThatThrownBy(() -> read(bytes(lines), ""))
        .isInstanceOf(JobException.class)
        .hasMessageContaining(message);
  }

  @Test
  void flagsSettleWhatIsAmbiguous() throws IOException {
    byte[] file = bytes("x;x;y/1,234;2;3");
    Function<String, FileFormat> format =
        mark -> new FileFormat(null, mark, null, null, null, true);

    assertThat(read(file, format.apply("point"), "", Limits.DEFAULT).table().rows()[0])
        .containsExactly(1234, 2, 3);
    assertThat(read(file, format.apply("comma"), "", Limits.DEFAULT).table().rows()[0])
        .containsExactly(1.234, 2, 3);
    assertThat(read(file, format.apply("comma"), "", Limits.DEFAULT).table().columns())
        .containsExactly("x", "x.2", "y");
  }

  @Test
  void textNamesFoldsAndAnExcludedColumnMayHoldAnything() throws IOException {
    Table table =
        read(
                bytes("batch,x,junk,y/B,1,2,3/A,4,?,6/B,7,8,9"),
                ", 'exclude': ['JUNK'], 'validation': {'scheme': 'COLUMN', 'column': 'batch'}")
            .table();
    assertThat(table.columns()).containsExactly("batch", "x", "JUNK", "y");
    assertThat(Dense.column(table.rows(), 0)).containsExactly(1, 0, 1);
  }

  @Test
  void aWorkbooksDatesAreLabels() throws IOException {
    Table table = read(workbook(true), "").table();
    assertThat(Arrays.deepToString(table.rows())).isEqualTo(Arrays.deepToString(VALUES));
    assertThat(table.rowLabels()).startsWith("2024-01-01");
  }

  @Test
  void everyDoubleComesBackExactlyFromALongFile() throws IOException {
    Random random = new Random(1);
    String[][] cells = new String[3000][];
    Arrays.setAll(
        cells,
        i ->
            new String[] {
              Double.toString(random.nextGaussian() * Math.pow(10, random.nextInt(60) - 30)),
              String.format(Locale.ROOT, "%." + i % 19 + "f", 100 * random.nextGaussian())
            });
    String lines =
        Arrays.stream(cells)
            .map(row -> String.join(",", row))
            .collect(Collectors.joining("/", "x,y/", ""));

    assertThat(read(bytes(lines), "").table().rows())
        .isDeepEqualTo(Dense.matrix(3000, 2, (i, j) -> Double.parseDouble(cells[i][j])));
  }

  @Test
  void limitsCountDecompressedBytesRowsAndColumns() throws IOException {
    byte[] file = gzip(bytes("x,y" + "/1,2".repeat(100_000)));
    Map.of("limits.bytes", "100000", "limits.rows", "99999", "limits.columns", "1")
        .forEach(
            (setting, value) ->
                assertThatThrownBy(
                        () -> read(file, null, "", new Settings(Map.of(setting, value)).limits()))
                    .hasMessageContaining(setting));
    assertThatThrownBy(() -> read(Arrays.copyOf(file, file.length - 20), ""))
        .hasMessageContaining("cut short");
  }

  @Test
  @Timeout(120)
  void randomDamageGivesATableOrARefusal() throws IOException {
    Random random = new Random(1);
    List<byte[]> files = savings().map(Named::getPayload).toList();
    int refused = 0;
    for (int round = 0; round < 4000; round++) {
      byte[] file = files.get(round % files.size()).clone();
      for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
        file[random.nextInt(file.length)] =
            random.nextBoolean()
                ? (byte) random.nextInt(256)
                : (byte) ",;.\"\n #e-".charAt(random.nextInt(9));
      }
      try {
        assertThat(read(file, "").table().rows()).isNotEmpty();
      } catch (JobException refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 3999);
  }

  private static LoadedData read(byte[] file, String moreFields) throws IOException {
    return read(file, null, moreFields, Limits.DEFAULT);
  }

  private static LoadedData read(byte[] file, FileFormat format, String moreFields, Limits limits)
      throws IOException {
    FitSpec spec =
        SpecJson.read(
            ("{'responses': ['y']" + moreFields + "}").replace('\'', '"').getBytes(UTF_8));
    return LoadedData.read(
        new TableSource(new ByteArrayInputStream(file), Dialects.of(format), null),
        spec,
        limits,
        Supervisor.withWholeHeap());
  }

  private static Named<byte[]> text(String name, String content) {
    return Named.of(name, content.getBytes(UTF_8));
  }

  private static byte[] bytes(String slashedLines) {
    return slashedLines.replace('/', '\n').getBytes(UTF_8);
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }

  /** The workbook has an empty first sheet, a title, a numeric name and numbers shown rounded. */
  private static byte[] workbook(boolean withDates) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
      workbook.newWorksheet("Empty");
      Worksheet sheet = workbook.newWorksheet("Data");
      sheet.value(0, 1, "Run 7");
      sheet.value(2, 1, 900);
      sheet.value(2, 2, "µ");
      sheet.value(2, 3, "y");
      for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
          sheet.value(3 + i, 1 + j, Double.isNaN(VALUES[i][j]) ? null : (Number) VALUES[i][j]);
          sheet.style(3 + i, 1 + j).format("0 \"days\"").set();
        }
        if (withDates) {
          sheet.value(2, 4, "day");
          sheet.value(3 + i, 4, LocalDate.of(2024, 1, 1 + i));
          sheet.style(3 + i, 4).format("dd.mm.yyyy").set();
        }
      }
    }
    return bytes.toByteArray();
  }
}
