package io.ppls.table.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.error.JobException;
import io.ppls.pool.Supervisor;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.spectra.SpectrumFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JCAMP-DX, and folders with one spectrum in each file. */
class SpectrumFilesTest {
  private static final String NAMES = "sample,10,20,30,40,50,60";
  private static final String VALUES = "5,6,7,7,7,-25";
  private static final String DIFFERENCES = "1A0KT/3A4%T/5A4o4/6e0";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 10 12 14/4 14, 14 -50",
        "1.0 1.0E+01 1.2e1 140E-1 $$ a remark/4 14 14 -50",
        "1+10+12+14+14+14-50",
        "1A0A2A4/4A4A4e0",
        "1A0A2A4Ue0",
        "1A0KK%%o4",
        DIFFERENCES,
        "1A0KK%%o4/6@",
        "1A0KT/3A4Ue0"
      })
  void everyCompressionGivesTheSameValues(String data) throws IOException {
    TableAsText read = TableAsText.of(block("wheat", data));
    assertThat(read.table()).isEqualTo(NAMES + "/wheat," + VALUES);
    assertThat(read.labelColumn()).hasValue(0);
  }

  @Test
  void blocksAreRowsAndConcentrationsAreColumns() throws IOException {
    String first =
        block("a", DIFFERENCES)
            .replace("##XYDATA", "##CONCENTRATIONS=(NCU)/(<fat>, 3.5, %)/##XYDATA");
    String second =
        block("b", "6,1; 5,2 4,3/3,4 2,? 1,6").replace("XYDATA=(X++(Y..Y))", "XYPOINTS=(XY..XY)");
    TableAsText read =
        TableAsText.of("##TITLE=all/##BLOCKS=3/" + first + second + "##TITLE=peaks/##END=/##END=");
    assertThat(read.table())
        .isEqualTo("sample,fat,10,20,30,40,50,60/a,3.5," + VALUES + "/b,,3,NaN,2,1.5,1,0.5");
    assertThat(read.notes()).contains("'peaks'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          3A4%T       | 3A5%T          | line 10 does not start with the value
          /5A4o4/6e0  | ''             | has 5 points, but ##NPOINTS says 6
          3A4%T       | 3A4%s999999999 | goes past the 6 points
          5A4         | 1A4            | starts at X = 10 instead of 50
          KT          | K!             | holds
          ##END=      | ''             | before its last ##END
          ##FIRSTX=10 | ''             | ##FIRSTX is missing
          NPOINTS=6   | NPOINTS=1e9    | ##NPOINTS is
          LASTX=60    | LASTX=10       | damaged
          XYDATA      | PEAK TABLE     | peak tables
          """)
  void damageIsRefused(String good, String bad, String message) {
    assertThatThrownBy(() -> TableAsText.of(block("a", DIFFERENCES).replace(good, bad)))
        .isInstanceOf(JobException.class)
        .hasMessageContaining(message);
  }

  @Test
  void randomDamageGivesASpectrumOrARefusal() throws IOException {
    Random random = new Random(1);
    String alphabet = "#=/$?.-+ 019AEe@%JjSs(";
    int refused = 0;
    for (int round = 0; round < 3000; round++) {
      char[] file = block("a", DIFFERENCES).toCharArray();
      file[random.nextInt(file.length)] = alphabet.charAt(random.nextInt(alphabet.length()));
      try {
        assertThat(TableAsText.of(new String(file)).table()).isNotEmpty();
      } catch (JobException refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 2999);
  }

  @Test
  void limitsBoundThePointsAndTheMemory() throws IOException {
    String file = block("a", DIFFERENCES);
    assertThatThrownBy(
            () ->
                new TableSource(TableAsText.stream(file), Dialect.DETECTED, null)
                    .open(List.of(), new ReadLimits(1000, 10, 5, bytes -> {})))
        .hasMessageContaining("limits.columns");
    ReadLimits small =
        new ReadLimits(1000, 10, Integer.MAX_VALUE, Supervisor.withHeap(1 << 20)::reserve);
    assertThatThrownBy(
            () ->
                new TableSource(
                        TableAsText.stream(file.replace("NPOINTS=6", "NPOINTS=9000000")),
                        Dialect.DETECTED,
                        null)
                    .open(List.of(), small))
        .hasMessageContaining("of memory or more");
  }

  @Test
  void aFoldersFilesAreRowsInNaturalOrder() throws IOException {
    save("s10.jdx", block("ignored", DIFFERENCES));
    save("s2.txt", "Scan of May/x;y/10;1/20;2/30;3/40;4/50;5/60;6,5/The end");
    save("s3.txt", "60 6/50 5/40 4/30 3/20 2/10 1");
    save("lab.csv", "id,fat/1,2/2,3/3,4");
    TableAsText read = readFolder();
    assertThat(read.table()).isEqualTo(NAMES + "/s2,1,2,3,4,5,6.5/s3,1,2,3,4,5,6/s10," + VALUES);
    assertThat(read.labelColumn()).hasValue(0);
    assertThat(read.notes()).contains("'lab.csv'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          10 1/20 2/30 3           | 'b.txt' does not cover that of 'a.txt'
          10 1/20 oops/30 3/40 4   | 'b.txt': Line 2 holds
          '##TITLE=b/##JCAMP-DX=5' | 'b.txt': The JCAMP-DX file is damaged
          """)
  void aFileThatDoesNotFitIsNamed(String second, String message) throws IOException {
    save("a.txt", "10 1/20 2/30 3/40 4");
    save("b.txt", second.replace("'", ""));
    assertThatThrownBy(this::readFolder).hasMessageContaining(message);
  }

  @Test
  void aFolderOfAnotherFormatSaysHowToExport() throws IOException {
    Files.write(folder.resolve("a.0"), HexFormat.of().parseHex("0a0afefe0000"));
    assertThatThrownBy(this::readFolder).hasMessageContainingAll("no spectra", "OPUS");
  }

  private TableAsText readFolder() throws IOException {
    return TableAsText.of(
        new TableSource(new SpectrumFolder(folder, null), Dialect.DETECTED, null));
  }

  private void save(String name, String slashedLines) throws IOException {
    Files.copy(TableAsText.stream(slashedLines), folder.resolve(name));
  }

  private static String block(String title, String data) {
    return "##TITLE="
        + title
        + "/##JCAMP-DX=4.24/##XFACTOR=10/##Y_Factor=0.5/##FIRSTX=10/##LASTX=60/##NPOINTS=6/##XYDATA=(X++(Y..Y))/"
        + data
        + "/##END=/";
  }
}
