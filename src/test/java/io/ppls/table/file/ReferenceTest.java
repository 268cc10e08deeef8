package io.ppls.table.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every sample gets its own reference values, or none. */
class ReferenceTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          id,x/a,0.1/b,0.2/a,0.3     | id,y/b,2/a,1          |    | id,x,y/a,0.1,1/b,0.2,2/a,0.3,1 | by 'id'
          id,x/007,0.1/8.0,0.2       | id,y/8,2/7,1          |    | id,x,y/7,0.1,1/8,0.2,2         | by 'id'
          id,x/Pr 1,0.1/Pr 10,0.2    | id,y/Pr 10,2/Pr 01,1  |    | id,x,y/Pr 1,0.1,1/Pr 10,0.2,2  | by 'id'
          file,x/A.spc,0.1/b.0,0.2   | name,y/b,2/a,1        |    | file,x,y/A.spc,0.1,1/b.0,0.2,2 | its 'name'
          id,x/a,0.1/b,0.2           | id;y/b;2,5/a;1,5/a;1,50 |  | id,x,y/a,0.1,1.5/b,0.2,2.5     | by 'id'
          w,x/0.3,0.1/0.4,0.2        | y/1/2                 |    | w,x,y/0.3,0.1,1/0.4,0.2,2      | the order
          ,x/0,0.1/1,0.2             | id,y/1,1/2,2          |    | ,x,id,y/0,0.1,1,1/1,0.2,2,2    | the order
          no,id,x/1,a,0.1/2,b,0.2    | no,id,y/1,b,2/2,a,1   | id | no,id,x,y/1,a,0.1,1/2,b,0.2,2  | by 'id'
          id,x/a,0.1/b,0.2           | lab,y/b,2/a,1         | lab | id,x,y/a,0.1,1/b,0.2,2        | its 'lab'
          id,y,x/a,8,0.1/b,9,0.2     | id,y/b,2/a,1          |    | id,x,y/a,0.1,1/b,0.2,2         | are not used
          id,x/a,0.1/b,0.2           | id,b,a/y,2,1/z,4,3    |    | id,x,y,z/a,0.1,1,3/b,0.2,2,4   | In the reference
          """)
  void rowsAreMatched(String data, String reference, String join, String table, String note)
      throws IOException {
    TableAsText read = join(data, reference, join);
    assertThat(read.table()).isEqualTo(table);
    assertThat(read.notes()).contains(note);
  }

  @Test
  void unmatchedRowsAreNamedAndTheOthersKeepTheirNumbers() throws IOException {
    TableAsText read = join("x,id/0.1,11/0.2,12/0.3,13", "id,y/13,3/14,4/11,1", null);
    assertThat(read.table()).isEqualTo("x,id,y/0.1,11,1/0.3,13,3");
    assertThat(read.rowNumbers()).containsExactly(1, 3);
    assertThat(read.labelColumn()).hasValue(1);
    assertThat(read.notes()).contains("lacks (1 of 3): '12'", "no sample (1 of 3): '14'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          id,x/a,0.1/b,0.2        | id,y/a,1/b,2/a,3    | Rows 1 and 3 of the reference are both labelled 'a'
          id,x/7,0.1/8,0.2        | id,y/07,1/8,2/007,3 | differ in 'y'
          id,x/a,0.1/b,0.2        | id,y/c,1/d,2        | No sample has a row
          id,x/a1.5,0.1/a2.5,0.2  | id,y/a1.05,1/a20.5,2 | No sample has a row
          w,x/0.3,0.1/0.4,0.2     | y/1/2/3             | has 2 rows and the reference 3
          w,x/0.3,0.1/0.4,0.2     | y/1                 | has 2 rows and the reference 1
          no,id,x/1,a,0.1/2,b,0.2 | no,id,y/1,b,2/2,a,1 | Name the right one with --join
          id,x/a,0.1/b,0.2        | id,y/a,1/b/c,3      | In the reference: Row 2
          """)
  void aDoubtfulJoinIsRefused(String data, String reference, String message) {
    assertThatThrownBy(() -> join(data, reference, null))
        .isInstanceOf(JobException.class)
        .hasMessageContaining(message);
  }

  private static TableAsText join(String data, String reference, String join) throws IOException {
    return TableAsText.of(
        new TableSource(
            TableAsText.stream(data),
            Dialect.DETECTED,
            new ReferenceFile(TableAsText.stream(reference), Dialect.DETECTED, join)),
        "y");
  }
}
