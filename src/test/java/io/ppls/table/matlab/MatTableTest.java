package io.ppls.table.matlab;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.cli.Run;
import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sink;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Struct;

class MatTableTest {
  private static final String CASES = "src/test/resources/cases/";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"50-matrix.mat, y, 'wavelength'' names'", "50-named.mat, protein, 'names'' names'"})
  void theFitIsThatOfTheSameTableAsText(String name, String response, String note) {
    Path model = folder.resolve("model");
    Run fit = Run.of("fit", CASES + name, "-y", response, "-o", model).succeeded();
    assertThat(fit.out()).contains("  0.1629  ", "24 wavelengths, 1100.25 to 1146.25");
    assertThat(fit.err()).contains(note);
    assertThat(Run.of("predict", model, CASES + "23-new.csv").succeeded().out())
        .contains("N1,16.52");
    assertThat(Run.of("predict", model, CASES + name).succeeded().out().lines()).hasSize(25);
  }

  @Test
  void samplesInColumnsAreFoundByTheResponseOrTheAxis() throws IOException {
    byte[] file = saved(Map.of("spectra", numbers(3, 2), "wl", numbers(1, 3), "y", numbers(1, 2)));
    assertThat(table(file, null, "y")).containsExactly("y,0,1,2", "0,0,10,20", "1,1,11,21");
    assertThat(table(file, null)).containsExactly("y,0,1,2", "0,0,10,20", "1,1,11,21");
  }

  @Test
  void theResponseChoosesAmongMatricesUnlessTheUserDoes() throws IOException {
    byte[] file =
        saved(Map.of("Xcal", numbers(2, 3), "ycal", numbers(2, 1), "Xtest", numbers(4, 3)));
    assertThat(table(file, null, "ycal")).containsExactly("ycal,1,2,3", "0,0,1,2", "10,10,11,12");
    assertThat(table(file, "Xtest")).hasSize(5).startsWith("1,2,3");
    assertThatThrownBy(() -> table(file, "X")).hasMessageContaining("'Xcal', 'Xtest'");
  }

  @Test
  void structuresCellsAndASecondMatrixBecomeColumns() throws IOException {
    Struct data =
        Mat5.newStruct()
            .set("X", numbers(3, 4))
            .set("Y", numbers(3, 2))
            .set("id", texts("a", "b", "c"));
    assertThat(table(saved(Map.of("data", data)), null))
        .startsWith("data.Y_1,data.Y_2,data.id,1,2,3,4", "0,1,a,0,1,2,3");
    assertThat(table(saved(Map.of("data", data, "lab", texts("fat", "ash"))), null, "fat"))
        .startsWith("fat,ash,data.id,1,2,3,4");
  }

  @Test
  void aDataSetBringsItsAxisAndLabels() throws IOException {
    Struct set =
        Mat5.newStruct()
            .set("data", numbers(2, 3))
            .set("label", Mat5.newCell(2, 2).set(0, texts("a", "b")))
            .set("axisscale", Mat5.newCell(2, 2).set(1, numbers(3, 1)));
    assertThat(table(saved(Map.of("nir", set)), null))
        .containsExactly("nir.label,0,10,20", "a,0,1,2", "b,10,11,12");
  }

  @Test
  void oneSpectrumBesideItsAxisIsOneSample() throws IOException {
    assertThat(table(saved(Map.of("scan", numbers(3, 1), "wavelength", numbers(1, 3))), null))
        .containsExactly("0,1,2", "0,10,20");
  }

  @Test
  void version73IsRefusedWithTheWayToSaveIt() {
    byte[] file =
        Arrays.copyOf(("MATLAB 7.3 MAT-file" + " ".repeat(105) + "\0\2IM").getBytes(US_ASCII), 600);
    assertThatThrownBy(() -> FileKinds.unpack(new ByteArrayInputStream(file), ReadLimits.NONE))
        .hasMessageContaining("'-v7'");
  }

  @Test
  void theLimitCountsTheBytesAfterDecompression() throws IOException {
    byte[] file = saved(Map.of("X", Mat5.newMatrix(1000, 1000)));
    assertThat(file.length).isLessThan(50_000);
    ReadLimits limits = new ReadLimits(100_000, 5000, 5000, bytes -> {});
    assertThatThrownBy(
            () ->
                MatTable.read(new ByteArrayInputStream(file), Dialect.DETECTED, List.of(), limits))
        .hasMessageContaining("limits.bytes");
  }

  @ParameterizedTest
  @ValueSource(ints = {Deflater.NO_COMPRESSION, Deflater.BEST_SPEED})
  void aDamagedFileIsReadOrRefusedInWords(int level) throws IOException {
    Struct data = Mat5.newStruct().set("X", numbers(3, 4)).set("id", texts("a", "b", "c"));
    byte[] whole =
        saved(Map.of("data", data, "y", numbers(3, 1), "note", Mat5.newString("text")), level);
    Random random = new Random(level);
    int refused = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] file =
          Arrays.copyOf(
              whole, round % 5 == 0 ? 129 + random.nextInt(whole.length - 129) : whole.length);
      for (int changes = round % 3; changes > 0; changes--) {
        file[128 + random.nextInt(file.length - 128)] =
            (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(20));
      }
      try {
        table(file, null, "y");
      } catch (JobException refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 2900);
  }

  /** Each value is ten times its row plus its column. */
  private static Matrix numbers(int rows, int columns) {
    Matrix matrix = Mat5.newMatrix(rows, columns);
    IntStream.range(0, rows * columns)
        .forEach(i -> matrix.setDouble(i, 10 * (i % rows) + i / rows));
    return matrix;
  }

  private static Cell texts(String... values) {
    Cell cells = Mat5.newCell(values.length, 1);
    IntStream.range(0, values.length).forEach(i -> cells.set(i, Mat5.newString(values[i])));
    return cells;
  }

  private byte[] saved(Map<String, Array> variables) throws IOException {
    return saved(variables, Deflater.BEST_SPEED);
  }

  private byte[] saved(Map<String, Array> variables, int level) throws IOException {
    MatFile content = Mat5.newMatFile();
    new TreeMap<>(variables).forEach(content::addArray);
    Path file = Files.createTempFile(folder, "data", ".mat");
    try (Sink sink = Sinks.newStreamingFile(file.toFile())) {
      Mat5.newWriter(sink).setDeflateLevel(level).writeMat(content);
    }
    return Files.readAllBytes(file);
  }

  private static List<String> table(byte[] file, String sheet, String... expected)
      throws IOException {
    Dialect dialect = new Dialect(null, null, null, null, sheet, false, false, false);
    Rows rows =
        MatTable.read(new ByteArrayInputStream(file), dialect, List.of(expected), ReadLimits.NONE);
    List<String> lines = new ArrayList<>(List.of(String.join(",", rows.names())));
    for (Line line = rows.next(); line != null; line = rows.next()) {
      lines.add(String.join(",", line.cells()));
    }
    return lines;
  }
}
