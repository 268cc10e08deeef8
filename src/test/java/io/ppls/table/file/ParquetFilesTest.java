package io.ppls.table.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.cli.Run;
import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads files that pyarrow wrote, with the script beside them. */
class ParquetFilesTest {
  private static final Path FOLDER = Path.of("src/test/resources/parquet");
  private static final List<String> FIT =
      List.of("-y", "y", "--categories", "site", "--missing", "mean", "--json");

  @ParameterizedTest
  @ValueSource(strings = {"none", "snappy", "zstd", "gzip", "lz4", "pages", "version2"})
  void holdsTheCellsOfTheSameFrameAsCsv(String name) throws IOException {
    assertThat(cells(bytes(name), ReadLimits.NONE))
        .hasSize(61)
        .isEqualTo(cells(Files.readAllBytes(FOLDER.resolve("plain.csv")), ReadLimits.NONE));
  }

  @Test
  void fitsPredictsAndEvaluatesAsTheCsvDoes(@TempDir Path folder) throws IOException {
    Path csv = FOLDER.resolve("plain.csv");
    Path model = folder.resolve("model.avro");
    JsonNode result = Run.of("fit", file("snappy"), FIT, "-o", model).succeeded().json();

    JsonNode expected = Run.of("fit", csv, FIT).succeeded().json();
    for (String part : List.of("model", "diagnostics", "warnings")) {
      assertThat(result.get(part)).isEqualTo(expected.get(part));
    }
    for (String command : List.of("predict", "evaluate")) {
      assertThat(Run.of(command, model, file("zstd")).succeeded().out())
          .isEqualTo(Run.of(command, model, csv).succeeded().out());
    }
  }

  @Test
  void aPandasIndexOfNumbersIsNoPredictor() throws IOException {
    JsonNode result = Run.of("fit", file("indexes"), FIT).succeeded().json();

    assertThat(result.at("/model/predictors"))
        .isEqualTo(Run.of("fit", file("none"), FIT).json().at("/model/predictors"));
    assertThat(result.get("warnings").toString())
        .contains("'year' (row labels)", "'run' (identifiers)");
  }

  @Test
  void readsEachTypeAndItsNull() throws IOException {
    List<List<String>> cells = cells(bytes("types"), ReadLimits.NONE);

    assertThat(
            IntStream.range(0, cells.get(0).size())
                .mapToObj(
                    column ->
                        String.join("|", cells.stream().map(row -> row.get(column)).toList())))
        .containsExactly(
            "bool|1|0|",
            "int8|-128|127|",
            "uint32|4294967295|0|",
            "uint64|18446744073709551615|0|",
            "int64|9007199254740993|-1|",
            "half|-1.5|0.00000005960464477539063|",
            "float|0.10000000149011612|Infinity|",
            "double|1.234||",
            "cents|-12.34|0.05|",
            "wide|-1234567890123456800|1|",
            "text|Müller|1.5|",
            "category|x|y|",
            "date|2025-03-31|1969-12-31|",
            "time|14:05:06.789|00:00:00|",
            "millis|2025-03-31T14:05:06.789|2025-03-31T14:05:06.789|",
            "nanos|2025-03-31T14:05:06.789|2025-03-31T14:05:06.789|",
            "uuid|00000000-0000-0000-0000-000000000001|00000000-0000-0000-0000-000000000001|",
            "nothing|||");
    assertThat(cells(bytes("int96"), ReadLimits.NONE).get(1))
        .containsExactly("2025-03-31T14:05:06.789");
  }

  @Test
  void nestedColumnsAreLeftOutOrRefusedByName() throws IOException {
    assertThat(source(bytes("types")).open(List.of("int8"), ReadLimits.NONE).notes())
        .singleElement()
        .asString()
        .contains("'list'", "'record'", "'bytes'");
    assertThat(Run.of("fit", file("types"), "-y", "list").err())
        .contains("lists, records or bytes in 'list'");
  }

  @Test
  void saysWhatItCannotRead() {
    assertThat(Run.of("fit", file("brotli"), FIT).err()).contains("BROTLI. Save it with snappy");
    assertThat(Run.of("fit", file("none"), FIT, "--transposed").err())
        .contains("Leave out --sheet");
  }

  @Test
  void aTextMayStartAsParquetDoes() throws IOException {
    assertThat(TableAsText.of("PAR1,PAR2,y/1,2,3").table()).isEqualTo("PAR1,PAR2,y/1,2,3");
  }

  @Test
  void theLimitsHoldAfterDecompression() {
    assertThatThrownBy(
            () -> cells(bytes("zeros"), new ReadLimits(500_000, 1 << 20, 10, bytes -> {})))
        .hasMessageContaining("limits.bytes");
    assertThatThrownBy(
            () -> cells(bytes("zeros"), new ReadLimits(1 << 30, 99_999, 10, bytes -> {})))
        .hasMessageContaining("limits.rows");
  }

  @Test
  void aFileThatIsCutShortOrFailsItsChecksumIsRefused() throws IOException {
    byte[] file = bytes("pages");
    assertThatThrownBy(() -> cells(Arrays.copyOf(file, file.length - 1), ReadLimits.NONE))
        .hasMessageContaining("cut short");
    file[60] ^= 1;
    assertThatThrownBy(() -> cells(file, ReadLimits.NONE)).hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "version2", "types"})
  void damageNeverEscapesAsAnotherException(String name) throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 200; trial++) {
      byte[] file = bytes(name);
      file[random.nextInt(file.length)] = (byte) random.nextInt();
      try {
        cells(file, new ReadLimits(1 << 20, 1000, 100, bytes -> {}));
      } catch (JobException expected) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  private static Path file(String name) {
    return FOLDER.resolve(name + ".parquet");
  }

  private static byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(file(name));
  }

  private static TableSource source(byte[] content) {
    return new TableSource(new ByteArrayInputStream(content), Dialect.DETECTED, null);
  }

  /** The names, and then each row with its numbers in their shortest exact form. */
  private static List<List<String>> cells(byte[] content, ReadLimits limits) throws IOException {
    TableFile file = source(content).open(List.of(), limits);
    List<List<String>> lines = new ArrayList<>(List.of(file.names()));
    while (file.next()) {
      lines.add(IntStream.range(0, file.names().size()).mapToObj(file::level).toList());
    }
    return lines;
  }
}
