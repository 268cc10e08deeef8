package io.ppls.table.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.join.JoinOptions;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every sample gets its own reference values, or none. */
class ReferenceTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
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
          id,x/S1,0.1/S10,0.2        | id,y/LAB-S10,2/LAB-S01,1 | | id,x,y/S1,0.1,1/S10,0.2,2      | 'S1' was taken for 'LAB-S01'
          id,x/S1,0.1/S2,0.2         | n,y/S2_wet,2/S1_dry,1 |    | id,x,y/S1,0.1,1/S2,0.2,2       | only alike
          id,x/S1_a,0.1/S2_a,0.2/S1_b,0.3 | n,y/S-2,2/S-1,1  |    | id,x,y/S1_a,0.1,1/S2_a,0.2,2/S1_b,0.3,1 | only alike
          id,x/S2,0.1/S1,0.2         | no,y/1,1/2,2          | no | id,x,y/S2,0.1,2/S1,0.2,1       | only alike
          id,x/S1,0.1/S2,0.2         | n,y/L1,1/L2,2         |    | id,x,n,y/S1,0.1,L1,1/S2,0.2,L2,2 | the order
          id,x/S1,0.1/S2,0.2         | n,y/L72,1/L31,2       |    | id,x,n,y/S1,0.1,L72,1/S2,0.2,L31,2 | the order
          id,x/S1,0.1/S2,0.2         | on,y/2024-05-02,1/2024-05-01,2 | | id,x,on,y/S1,0.1,2024-05-02,1/S2,0.2,2024-05-01,2 | the order
          no,id,x/1,S2,0.1/2,S1,0.2  | no,y/1,1/2,2          |    | no,id,x,y/1,S2,0.1,1/2,S1,0.2,2 | by 'no'
          no,id,x/1,a,0.1/2,b,0.2    | no,n,y/1,b,2/2,a,1    | n  | no,id,x,y/1,a,0.1,1/2,b,0.2,2  | its 'n'
          id,lot,x/a,1,0.1/a,2,0.2   | id,lot,y/a,2,2/a,1,1  | id,lot | id,lot,x,y/a,1,0.1,1/a,2,0.2,2 | and by 'lot'
          id,lot,x/a,1,0.1/b,2,0.2   | id,lot,y/a,1,1/b,1,2  | id | id,lot,x,y/a,1,0.1,1/b,2,0.2,2 | differ in 'lot' for 1 of 2
          id,user,x/a,p,0.1/b,q,0.2  | id,user,y/a,p,1/b,p,2 |    | id,user,x,y/a,p,0.1,1/b,q,0.2,2 | differ in 'user'
          id,x/a,0.1/b,0.2           | b,2.5/a,1.5           |    | id,x,y/a,0.1,1.5/b,0.2,2.5     | has no header
          id,x/7,0.1/8,0.2/9,0.3     | 7,1.5/8,2.5/9,3.5     |    | id,x,y/7,0.1,1.5/8,0.2,2.5/9,0.3,3.5 | has no header
          w,x/0.3,0.1/0.4,0.2        | 1.5/2.5               |    | w,x,y/0.3,0.1,1.5/0.4,0.2,2.5  | has no header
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
          id,x/a,0.1/b,0.2        | n,y/a,1/a,2/a,3/b,4/b,5/b,6 | --average-references
          id,x/S1,0.1/S2,0.2      | n,y/L2,2/L1,1       | 'S1' gets the reference's row with 'n' 'L2'
          id,x/S2,0.1/S1,0.2      | no,y/1,1/2,2        | looks like the one with '2'
          no,id,x/1,a,0.1/2,b,0.2 | no,n,y/1,b,2/2,a,1  | the running number 'no'
          no,id,x/1,S1,0.1/2,S2,0.2 | no,n,y/1,S2_dry,2/2,S1_dry,1 | the running number 'no'
          id,year,x/a,2024,0.1/b,2024,0.2 | id,year,y/a,2023,1/b,2023,2 | --join id,year
          id,kind,x/a,p,0.1/b,q,0.2 | id,kind,y/a,p,1/b,p,2 | differ in 'kind' for 1 of 2
          id,year,x/a,1,0.1/b,1,0.2 | id,year,y/a,1,1/b,1,2/a,2,3 | --join id,year
          x,kind/0.1,p/0.2,p/0.3,p/0.4,q/0.5,q | y,kind/1,p/2,p/3,q/4,q/5,p | not in one order
          """)
  void aDoubtfulJoinIsRefused(String data, String reference, String message) {
    assertThatThrownBy(() -> join(data, reference, null))
        .isInstanceOf(JobException.class)
        .hasMessageContaining(message);
  }

  @Test
  void repeatedAssaysAreAveragedWithoutTheirGaps() throws IOException {
    TableAsText read =
        read(
            "id,x/a,0.1/b,0.2/c,0.3",
            "n;y/a;1,5/b;7,5/a;2,5/b;NA/a;5/b;/c;0,5",
            new JoinOptions(null, true));
    assertThat(read.table()).isEqualTo("id,x,y/a,0.1,3/b,0.2,7.5/c,0.3,0.5");
    assertThat(read.notes()).contains("repeats (2)", "'a' differ most, from 1.5 to 5");
  }

  @Test
  void neitherTextNorAnotherYearIsAveraged() {
    JoinOptions average = new JoinOptions(null, true);
    assertThatThrownBy(() -> read("id,x/a,0.1/b,0.2", "id,y/a,1/b,2/a,<0.5", average))
        .hasMessageContaining("'<0.5' in 'y', which cannot be averaged");
    assertThatThrownBy(
            () -> read("id,year,x/a,1,0.1/b,1,0.2", "id,year,y/a,1,1/b,1,2/a,2,3", average))
        .hasMessageContaining("--join id,year");
  }

  @Test
  void labelsThatLeaveTheOrderLateAreNoticed() {
    String data =
        IntStream.rangeClosed(1, 300)
            .mapToObj(i -> "/S" + i + ",0.5")
            .collect(Collectors.joining());
    String reference =
        IntStream.rangeClosed(1, 298).mapToObj(i -> "/L" + i + ",1").collect(Collectors.joining());
    assertThatThrownBy(() -> join("id,x" + data, "n,y" + reference + "/L300,1/L299,1", null))
        .hasMessageContaining("'S299'");
  }

  private static TableAsText join(String data, String reference, String join) throws IOException {
    return read(data, reference, new JoinOptions(join, false));
  }

  private static TableAsText read(String data, String reference, JoinOptions options)
      throws IOException {
    return TableAsText.of(
        new TableSource(
            TableAsText.stream(data),
            Dialect.DETECTED,
            new ReferenceFile(TableAsText.stream(reference), Dialect.DETECTED, options)),
        "y");
  }
}
