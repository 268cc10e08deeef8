package io.ppls.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.cluster.Settings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jobs that cannot be fitted fail with a code, the cause and a remedy. */
class RefusalTest {
  private final Sample sample = Sample.random(1, 12, 3, 1);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'responses': ['yy0']                                              | UNKNOWN_COLUMN  | Did you mean 'y0'?
          'exclude': ['temperature']                                        | UNKNOWN_COLUMN  | Use one of 'x0'
          'predictors': ['x0', 'y0']                                        | INVALID_SPEC    | also a response
          'predictors': ['x0', 'x0']                                        | INVALID_SPEC    | twice
          'exclude': ['x0', 'x1', 'x2']                                     | INVALID_SPEC    | No column is left
          'maxComponent': 3                                                 | INVALID_SPEC    | Did you mean 'maxComponents'?
          'penalty': {'lambda': [1]}                                        | INVALID_SPEC    | Did you mean 'penalty.lambdas'?
          'method': 'PSL'                                                   | INVALID_SPEC    | Use one of PLS, SIMPLS
          'scale': 'yes'                                                    | INVALID_SPEC    | scale must be true or false
          'maxComponents': 2.5                                              | INVALID_SPEC    | a whole number
          'maxComponents': 0                                                | INVALID_SPEC    | 1 or more
          'scale': true,                                                    | INVALID_SPEC    | not valid JSON at line 1
          'validation': {'folds': 13}                                       | TOO_MANY_FOLDS  | only 12 rows
          'validation': {'scheme': 'COLUMN'}                                | INVALID_SPEC    | needs validation.column
          'validation': {'column': 'x0'}                                    | INVALID_SPEC    | applies only to the schemes COLUMN
          'validation': {'scheme': 'CONTIGUOUS', 'repeats': 2}              | INVALID_SPEC    | same folds every time
          'validation': {'scheme': 'NONE'}, 'basis': {'type': 'SPLINE'}     | INVALID_SPEC    | cannot choose among
          'validation': {'repeats': 2000000000}                             | LIMIT_EXCEEDED  | limits.folds
          'penalty': {'lambdas': [1]}                                       | INVALID_SPEC    | no effect with the penalty NONE
          'penalty': {'type': 'DIFFERENCE', 'lambdas': [-1]}                | INVALID_SPEC    | 0 or more
          'penalty': {'type': 'DIFFERENCE', 'order': 3}                     | INVALID_SPEC    | more than 3 predictors
          'penalty': {'type': 'DIFFERENCE', 'lambdas': [1e30]}              | INVALID_PENALTY | singular
          'penalty': {'type': 'DIAGONAL', 'weights': [1, 2]}                | INVALID_SPEC    | 3 predictors
          'penalty': {'type': 'DIAGONAL', 'weights': [1, 2, -1]}            | INVALID_PENALTY | indefinite
          'penalty': {'type': 'MATRIX', 'matrix': [[1]]}                    | INVALID_PENALTY | 3 by 3
          'penalty': {'type': 'MATRIX', 'matrix': [[1,2,0],[0,1,0],[0,0,1]]} | INVALID_PENALTY | not symmetric: row 2, column 1
          'penalty': {'type': 'MATRIX', 'matrix': [[1,3,0],[3,1,0],[0,0,1]]} | INVALID_PENALTY | indefinite
          'basis': {'type': 'SPLINE', 'size': 3}                            | INVALID_SPEC    | at least 4
          'basis': {'type': 'SPLINE', 'size': 100000}                       | LIMIT_EXCEEDED  | limits.basis-size
          'basis': {'gamma': 1}                                             | INVALID_SPEC    | applies only to the basis GAUSSIAN_KERNEL
          'basis': {'type': 'POLYNOMIAL_KERNEL', 'degree': 100}             | NUMERICAL_RANGE | overflowed
          'basis': {'type': 'GAUSSIAN_KERNEL'}, 'method': 'LEAST_SQUARES'   | INVALID_SPEC    | a kernel has none
          'basis': {'type': 'GAUSSIAN_KERNEL'}, 'jackknife': true           | INVALID_SPEC    | differ by fold
          'basis': {'type': 'GAUSSIAN_KERNEL'}, 'blockSelection': true      | INVALID_SPEC    | mixes them all
          'basis': {'type': 'SPLINE'}, 'penalty': {'type': 'CORRELATION'}   | INVALID_SPEC    | straight-line
          'method': 'PCR', 'blockSelection': true                           | INVALID_SPEC    | no such step
          'jackknife': true, 'validation': {'scheme': 'NONE'}               | INVALID_SPEC    | needs folds
          'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'window': 4}]        | INVALID_SPEC    | odd number, at most 3
          """)
  void badSpecs(String fields, ErrorCode code, String cause) {
    assertRefused(() -> sample.fit(fields), code, cause);
  }

  @Test
  void badValuesAreNamedByRowAndColumn() {
    assertRefused(
        () -> withCell(Double.NaN).fit(""), ErrorCode.MISSING_VALUE, "Row 5, column 'x1'");
    assertRefused(
        () -> withCell(Double.NEGATIVE_INFINITY).fit(""),
        ErrorCode.INFINITE_VALUE,
        "Row 5, column 'x1'");
    assertRefused(
        () -> withCell(Double.POSITIVE_INFINITY).fit("'missing': 'MEAN'"),
        ErrorCode.INFINITE_VALUE,
        "Row 5, column 'x1'");
    assertRefused(() -> withCell(1e300).fit(""), ErrorCode.NUMERICAL_RANGE, "Row 5, column 'x1'");
    assertRefused(
        () -> sample.withY((i, r) -> i == 2 ? Double.NaN : i).fit("'missing': 'MEAN'"),
        ErrorCode.MISSING_VALUE,
        "Row 3, column 'y0'");
    assertRefused(
        () -> sample.withY((i, r) -> i * 1e-200).fit(""),
        ErrorCode.NUMERICAL_RANGE,
        "'y0' varies by only");
    assertRefused(
        () -> sample.withX((i, j) -> j == 1 ? Double.NaN : i).fit("'missing': 'MEAN'"),
        ErrorCode.MISSING_VALUE,
        "'x1' has no value");
  }

  @Test
  void aGapInAnUnusedColumnIsNoFault() {
    assertThat(withCell(Double.NaN).fit("'exclude': ['x1']").getModel().getPredictors())
        .containsExactly("x0", "x2");
  }

  @Test
  void badTables() {
    double[][] rows = sample.table().rows();
    rows[7] = new double[3];
    assertRefused(
        () -> plan(new Table(sample.table().columns(), rows), Limits.DEFAULT),
        ErrorCode.RAGGED_ROWS,
        "Row 8 has 3 values");
    assertRefused(
        () -> plan(new Table(List.of("a", "b", "a", "y0"), rows), Limits.DEFAULT),
        ErrorCode.INVALID_DATA,
        "Columns 1 and 3");
    assertRefused(() -> Sample.random(1, 2, 3, 1).fit(""), ErrorCode.TOO_FEW_ROWS, "2 usable rows");
    assertRefused(
        () -> Sample.random(1, 3, 3, 1).fit("'validation': {'folds': 2}"),
        ErrorCode.TOO_FEW_ROWS,
        "single row");
  }

  @ParameterizedTest
  @CsvSource({
    "limits.rows, 11",
    "limits.columns, 3",
    "limits.components, 2",
    "limits.folds, 9",
    "limits.work, 100"
  })
  void eachLimitNamesItsSetting(String setting, String value) {
    assertRefused(
        () -> plan(sample.table(), new Settings(Map.of(setting, value)).limits()),
        ErrorCode.LIMIT_EXCEEDED,
        setting);
  }

  private FitPlan plan(Table table, Limits limits) {
    return FitPlan.of(sample.spec(""), table, limits);
  }

  private Sample withCell(double value) {
    return sample.withX((i, j) -> i == 4 && j == 1 ? value : sample.x()[i][j]);
  }

  private static void assertRefused(
      ThrowableAssert.ThrowingCallable job, ErrorCode code, String cause) {
    assertThatThrownBy(job)
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            JobException.class, fault -> assertThat(fault.code()).isEqualTo(code));
  }
}
