package io.ppls.table.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Unusual layouts are detected and noted, and ordinary tables are read as they stand. */
class LayoutsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          id,a,b/x1,1,2/x2,3,4/y,5,6          | y       | id,x1,x2,y/a,1,3,5/b,2,4,6       | --transposed
          id,a,b/y,5,6/x1,1,2/x2,3,4          | y       | id,y,x1,x2/a,5,1,3/b,6,2,4       | --transposed
          a b/x1 1 2/x2 3 4/y 5 6             | y       | sample,x1,x2,y/a,1,3,5/b,2,4,6   | --transposed
          nm;7;9/400;0,1;0,2/410;0,3;0,4/420;0,5;0,6 | 400 410 420 | sample,400,410,420/7,0.1,0.3,0.5/9,0.2,0.4,0.6 | --transposed
          ,nm,a/0,400,1/1,410,2/2,420,3       | 400 410 420 | sample,400,410,420/a,1,2,3   | --transposed
          nm,a,nm,b/400,1,400,4/410,2,410,5/420,3,420,6 | 400 410 420 | sample,400,410,420/a,1,2,3/b,4,5,6 | axis again
          400;0,15/410;0,25/420;0,35          | 400 410 420 | 400,410,420/0.15,0.25,0.35   | --transposed
          Scan/400→0.1/410→0.2/420→0.3/End    | 400 410 420 | 400,410,420/0.1,0.2,0.3      | lines 2 to 4
          ,a,b/y,5,10/400,1,2/410,1,2/420,1,2/430,1,2/440,1,2/450,1,2/460,1,2/470,1,2 | y | sample,y,400,410,420,430,440,450,460,470/a,5,1,1,1,1,1,1,1,1/b,10,2,2,2,2,2,2,2,2 | --transposed
          a,0.5,7.5/b,0.6,7.1/c,0.4,7.3       | 3       | 1,2,3/a,0.5,7.5/b,0.6,7.1/c,0.4,7.3 | --no-header
          0.5,,,7.5/0.6,1,2,7.1/0.4,2,3,7.3   | 4       | 1,2,3,4/0.5,,,7.5/0.6,1,2,7.1/0.4,2,3,7.3 | --no-header
          90.5,70.1,80.2/0.6,0.1,0.2/0.4,0.2,0.3 | 80.2 | 90.5,70.1,80.2/0.6,0.1,0.2/0.4,0.2,0.3 | add --no-header
          id,x,y/,mg,%/text,real,real/a,1,2/b,3,4 | y   | id,x,y/a,1,2/b,3,4               | Skipped line 3
          """)
  void aDetectedLayoutIsNoted(String file, String expected, String table, String note)
      throws IOException {
    TableAsText read = TableAsText.of(file, expected.split(" "));
    assertThat(read.table()).isEqualTo(table);
    assertThat(read.notes()).contains(note);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          400,410,420/0.1,0.2,0.3/0.2,0.1,0.4                                | 420
          0,1,2/0.1,1.2,2.3/0.2,1.1,1.4                                      | 2
          sample,450,550,660/a,400,500,700/b,420,580,610                     | 450 550 660
          y,400,410/1,5,6/2,5,6/3,5,6/4,5,6/5,5,6/6,5,6/7,5,6/8,5,6/9,5,6    | y
          id,a,y/1,5,6/2,5,6/3,5,6/4,5,6/5,5,6/6,5,6/7,5,6/8,5,6/9,5,6       | y
          id,a,y/1,5,6/2,5,6/3,5,6/4,5,6/5,5,6/6,5,6/7,5,6/8,5,6/9,5,6       | mistyped
          nm,y/1,6/2,6/3,6/4,6/5,6/6,6/7,6/8,6/9,6                           | y
          y,a,b,c,d,e,f,g,h/1,2,3,4,5,6,7,8,9/2,1,4,3,6,5,8,7,9              | y
          ,,x,y/a,1,0.1,2/b,2,0.2,3                                          | y
          y,400.5,432.1,600.7/1,5,6,7/2,5,6,7/3,5,6,7/4,5,6,7/5,5,6,7/6,5,6,7/7,5,6,7/8,5,6,7 | y
          y,400,410/rye,0.1,0.2/oat,0.3,0.4                                  | y
          id,x,y/a,NA,NA/b,1,2                                               | y
          """)
  void anOrdinaryTableIsReadAsItStands(String file, String expected) throws IOException {
    TableAsText read = TableAsText.of(file, expected.split(" "));
    assertThat(read.table()).isEqualTo(file);
    assertThat(read.notes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          id x y/a→1.5→2/b→3.5→4        | id,x,y/a,1.5,2/b,3.5,4
          id→x →y/a 1.5→→2/b → 3.5 4    | id,x,y/a,1.5,2/b,3.5,4
          id→x y/a→1.5 2.5/b→3.5 4.5    | id,x,y/a,1.5,2.5/b,3.5,4.5
          my id→x→y/a 1→1.5→2/b 2→3.5→4 | my id,x,y/a 1,1.5,2/b 2,3.5,4
          id→x→y/a 1→→2/b→3.5→4         | id,x,y/a 1,,2/b,3.5,4
          """)
  void spacesMayMixWithTabs(String file, String table) throws IOException {
    assertThat(TableAsText.of(file, "y").table()).isEqualTo(table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nm,a,b/400,1,2/410,3/420,5,6                  | Line 3 has 2 cells
          nm,a,nm,b/400,1,401,4/410,2,411,5/420,3,421,6 | Columns 1 and 3 hold different axes
          """)
  void aFaultyTransposedTableIsRefused(String file, String message) {
    assertThatThrownBy(() -> TableAsText.of(file, "400", "410", "420"))
        .hasMessageContaining(message);
  }

  @Test
  void anOrdinaryTableIsNotReadAheadToItsEnd() throws IOException {
    InputStream file = TableAsText.stream("id,x,y" + "/1,2,3".repeat(200_000));
    assertThat(
            new TableSource(file, Dialect.DETECTED, null)
                .open(List.of("x"), ReadLimits.NONE)
                .next())
        .isTrue();
    assertThat(file.available()).isGreaterThan(1_000_000);
  }

  @Test
  void anEncodingIsNotedWhenItsFirstByteIsMet() throws IOException {
    byte[] bytes = ("id,y\n" + "a,1\n".repeat(100_000) + "é,2\n").getBytes(ISO_8859_1);
    TableAsText read =
        TableAsText.of(
            new TableSource(new ByteArrayInputStream(bytes), Dialect.DETECTED, null), "y");
    assertThat(read.table()).endsWith("é,2");
    assertThat(read.notes()).containsOnlyOnce("Windows-1252");
  }

  @ParameterizedTest
  @CsvSource({
    "004b0480bc020000, SPC",
    "004d0c00, SPC",
    "0a0afefe, OPUS",
    "617337, ASD",
    "4d41544c414220352e30204d41542d66696c65, MATLAB",
    "524458330a580a, write.csv",
    "580a00000003, write.csv",
    "425a6839314159265359, bzip2",
    "fd377a585a00, xz"
  })
  void otherFormatsAreNamedEvenInGzip(String start, String name) throws IOException {
    byte[] plain = Arrays.copyOf(HexFormat.of().parseHex(start), 600);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    for (byte[] file : List.of(plain, packed.toByteArray())) {
      assertThatThrownBy(
              () ->
                  new TableSource(new ByteArrayInputStream(file), Dialect.DETECTED, null)
                      .open(List.of(), ReadLimits.NONE))
          .hasMessageContaining(name);
    }
  }
}
