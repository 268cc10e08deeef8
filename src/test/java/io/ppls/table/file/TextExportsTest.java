package io.ppls.table.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.pool.Supervisor;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.spectra.SpectrumFolder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Instruments' text exports, alone and in folders. A slash ends a line, and an arrow is a tab. */
class TextExportsTest {
  private static final List<String> AXIS = numbers(400.5, 2, 12);
  private static final List<String> VALUES = numbers(0.125, 0.25, 12);
  private static final String[] MODEL = AXIS.toArray(String[]::new);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Date: 1 May/>>>>>Begin Spectral Data<<<<<   | X→Y                  | >>>>>End<<<<<
          s1,,/Wavelength (nm),Abs,                   | X,Y,                 | /s1/Start (nm) 800
          1 scan/ -1/400/12/#DATA                     | X Y                  | ``
          12 2                                        | X Y                  | ``
          s1/Wave;Dark;Ref;Sample;Transmittance       | X;9;900;300;Y        | ``
          nm,Absorbance,Reference Signal,Sample Signal | X,Y,9000,3000       | ``
          Pixel;Wavelength;Dark;Raw data;Abs;Std      | I;X;9;300;Y;1        | ``
          Data:/Wvl→Rad. (Ref.)→Rad. (Target)→Reflect. % | X→1.0E+002→3.1E+001→Y | ``
          name= a.sig/data=                           | X  90.1  30.2  Y     | ``
          Lamp: on/User: me                           | X 900 50000 Y        | ``
          User: me/W→D→S→P                            | X→1→2→Y              | Calibration/LIST
          """)
  void theResultIsTakenAloneAndInAFolder(String above, String point, String below)
      throws IOException {
    String text = above + "/" + points(point) + below.replace("LIST", "5e-1/".repeat(60));
    String commas = text.contains(",") ? text : text.replaceAll("(?<=\\d)\\.", ",");
    save("a.txt", text);
    save("b.txt", commas);
    String values = String.join(",", VALUES);
    for (String each : List.of(text, commas)) {
      assertThat(TableAsText.of(each, MODEL).table())
          .contains(String.join(",", AXIS))
          .endsWith(values);
    }
    assertThat(readFolder().table())
        .isEqualTo("sample," + String.join(",", AXIS) + "/a," + values + "/b," + values);
  }

  @Test
  void aRowOfValuesMayStartWithItsTime() throws IOException {
    save(
        "a.txt",
        "Scans/→→" + String.join("→", AXIS) + "/10:00→1577872800→" + String.join("→", VALUES));
    assertThat(readFolder().table()).endsWith("/a," + String.join(",", VALUES));
  }

  @ParameterizedTest
  @ValueSource(strings = {"wavelength,s1,s2,s3", "nm,Abs 1,Abs 2,Abs 3"})
  void columnsOfSeveralSamplesStaySeveral(String header) throws IOException {
    assertThat(TableAsText.of(header + "/" + points("X,Y,Y,Y"), MODEL).rowNumbers()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          410.5;9;900;1.375 | 410.5;9;900          | Line 7 holds
          410.5;9;900;1.375 | 410.5;9;900;1.375;2  | Line 7 holds
          410.5;9;900;1.375 | 410.5;9;900;over     | 'over'
          404.5;9;900;0.625 | Lamp off             | text parts them
          422.5;            | 400.5;               | starts again at 400.5
          """)
  void aFaultyLineIsRefused(String good, String bad, String message) throws IOException {
    save("a.txt", ("nm;Dark;Ref;Abs/" + points("X;9;900;Y")).replace(good, bad));
    assertThatThrownBy(this::readFolder).hasMessageContainingAll("'a.txt'", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nm,Abs             | nm,%T                 | values
          nm,Reflectance     | nm,Reflectance (%)    | values
          YUNITS: Absorbance | YUNITS: Transmittance | values
          nm,Abs             | cm-1,Abs              | axes
          """)
  void filesThatStateOtherUnitsAreRefused(String first, String second, String part)
      throws IOException {
    save("a.txt", first + "/" + points("X,0.5"));
    save("b.txt", second + "/" + points("X,0.5"));
    assertThatThrownBy(this::readFolder)
        .hasMessageContainingAll(part + " have different units", "'a.txt'", "'b.txt'");
  }

  @Test
  void overlappingDetectorsAreSortedAndTheirSharedPointsAveraged() throws IOException {
    save("a.txt", "410 1/420 2/430 3/440 4/450 5/445 6/450 8/460 9/470 10");
    TableAsText read = readFolder();
    assertThat(read.table())
        .isEqualTo("sample,410,420,430,440,445,450,460,470/a,1,2,3,4,6,6.5,9,10");
    assertThat(read.notes()).contains("from 445 to 450");
  }

  @Test
  void aFolderIsReadOnThePartOfItsCommonestAxisThatAllReach() throws IOException {
    save("a.txt", line(403, 2, 12));
    save("b.txt", line(400, 2, 12));
    save("c.txt", line(400, 2, 12));
    TableAsText read = readFolder();
    String shared = String.join(",", numbers(404, 2, 10));
    assertThat(read.table()).isEqualTo("sample,%1$s/a,%1$s/b,%1$s/c,%1$s".formatted(shared));
    assertThat(read.notes())
        .contains("Left out 2 of the axis's 12", "not reach: 'a.txt'.", "onto that of 'b.txt'");
  }

  @Test
  void aSmallShiftCostsNoPoint() throws IOException {
    save("a.txt", line(400, 2, 12));
    save("b.txt", line(400.5, 2, 12));
    assertThat(readFolder().table()).endsWith("/b," + String.join(",", numbers(400, 2, 12)));
  }

  @Test
  void aCoarseFileDoesNotBlurTheOthersForAModel() throws IOException {
    save("a.txt", line(390, 5, 12));
    save("b.txt", points("X Y").replace("1.375", "7"));
    TableAsText read = readFolder(MODEL);
    assertThat(read.table())
        .endsWith(
            "/a,"
                + String.join(",", AXIS)
                + "/b,"
                + String.join(",", VALUES).replace("1.375", "7"));
    assertThat(read.notes()).contains("that of the model", "coarser in 'a.txt',");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (fat, 3.5, %)      | (fat, 42, g\\kg)         | 4.2
          (fat, 3.5, mg\\kg) | (fat, 0.002, %)          | 20
          <fat>, 3.5, %      | <fat>, 4,25, %           | 4.25
          (fat, 3.5, ppm)    | (fat; 1.234,5; mg\\kg)   | 1234.5
          """)
  void concentrationsGetOneUnit(String first, String second, String value) throws IOException {
    assertThat(concentrations(first, second).table()).contains("/s,3.5,1,2/s," + value + ",1,2");
  }

  @Test
  void concentrationsThatCannotBeConvertedAreRefused() {
    assertThatThrownBy(() -> concentrations("(fat, 3.5, %)", "(fat, 4, mM)"))
        .hasMessageContainingAll("'fat'", "'%'", "'mM'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "26-comma-values.dx", "27-mixed-units.dx", "34-columns/N1.txt", "34-columns/N2.txt",
        "35-two-rows/N1.txt", "36-nul-padding.txt", "37-commas-xydata.jdx",
            "37-commas-xypoints.jdx",
        "38-repeated-x.jdx", "39-leaf.sed", "39-leaf.sig", "40-overlap/N1.txt"
      })
  @Timeout(120)
  void damageGivesSpectraOrARefusal(String name) throws IOException {
    byte[] sound = Files.readAllBytes(Path.of("src/test/resources/cases", name));
    Files.write(folder.resolve("b"), sound);
    Random random = new Random(name.hashCode());
    int rounds = Integer.getInteger("rounds", 300_000 / (sound.length + 1500));
    int refused = 0;
    for (int round = 0; round < rounds; round++) {
      byte[] damaged = damage(sound, random);
      Files.write(folder.resolve("a"), damaged);
      List<String> expected = random.nextBoolean() ? numbers(1100.25, 2, 24) : List.of();
      for (TableSource source :
          List.of(
              new TableSource(new ByteArrayInputStream(damaged), Dialect.DETECTED, null),
              folderSource())) {
        try {
          TableFile file =
              source.open(
                  expected,
                  new ReadLimits(1 << 20, 1000, 1000, Supervisor.withHeap(1 << 26)::reserve));
          while (file.next()) {
            IntStream.range(0, file.names().size()).forEach(file::read);
          }
        } catch (JobException refusal) {
          assertThat(refusal.getMessage()).hasSizeLessThan(1000).endsWith(".");
          refused++;
        }
      }
    }
    assertThat(refused).isBetween(1, 2 * rounds - 1);
  }

  /** Cuts the end off, or repeats, drops or replaces a few pieces. */
  private static byte[] damage(byte[] sound, Random random) {
    String[] pieces = {
      "\n", "\0", "\t", " ", ",", ";", ".", "-", "\"", "(", "<", "#", "?", "%", "0", "9", "e999",
      "e307", "NaN", "ÿ"
    };
    StringBuilder text = new StringBuilder(new String(sound, UTF_8));
    for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
      int from = random.nextInt(text.length());
      int to = Math.min(text.length(), from + random.nextInt(random.nextBoolean() ? 3 : 400));
      switch (random.nextInt(5)) {
        case 0 -> text.setLength(from);
        case 1 -> text.insert(from, text.substring(from, to));
        case 2 -> text.delete(from, to);
        default ->
            text.replace(from, from + random.nextInt(2), pieces[random.nextInt(pieces.length)]);
      }
    }
    return text.toString().getBytes(UTF_8);
  }

  private static TableAsText concentrations(String... entries) throws IOException {
    String text =
        Arrays.stream(entries)
            .map(
                entry ->
                    "##TITLE=s\n##JCAMP-DX=4.24\n##NPOINTS=2\n##CONCENTRATIONS=(NCU)\n"
                        + entry.replace('\\', '/')
                        + "\n##XYPOINTS=(XY..XY)\n10 1 20 2\n##END=\n")
            .collect(Collectors.joining());
    return TableAsText.of(
        new TableSource(new ByteArrayInputStream(text.getBytes(UTF_8)), Dialect.DETECTED, null),
        "fat");
  }

  /** Writes the pattern once for each point, with its index, position and value for I, X and Y. */
  private static String points(String pattern) {
    return IntStream.range(0, AXIS.size())
        .mapToObj(
            i ->
                pattern
                        .replace("I", String.valueOf(i))
                        .replace("X", AXIS.get(i))
                        .replace("Y", VALUES.get(i))
                    + "/")
        .collect(Collectors.joining());
  }

  /** Returns a spectrum whose values equal its positions, which they must on any other grid too. */
  private static String line(double first, double step, int count) {
    return numbers(first, step, count).stream()
        .map(at -> at + " " + at)
        .collect(Collectors.joining("/"));
  }

  private static List<String> numbers(double first, double step, int count) {
    return IntStream.range(0, count).mapToObj(i -> Numbers.brief(first + i * step, 12)).toList();
  }

  private TableAsText readFolder(String... expected) throws IOException {
    return TableAsText.of(folderSource(), expected);
  }

  private TableSource folderSource() {
    return new TableSource(new SpectrumFolder(folder, null), Dialect.DETECTED, null);
  }

  private void save(String name, String slashedLines) throws IOException {
    Files.copy(TableAsText.stream(slashedLines), folder.resolve(name));
  }
}
