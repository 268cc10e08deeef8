package io.ppls.records;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.testing.Sample;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResultRecordsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "'jackknife': true, 'preprocessing': [{'type': 'SNV'}], 'testRows': {'kennardStone': 0.2}",
        "'basis': {'type': 'SPLINE', 'size': 5}, 'penalty': {'lambdas': [1, 10]}",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'validation': {'scheme': 'NONE'}",
        "'auto': true, 'outerFolds': 2",
        "'auto': true, 'outerFolds': 0"
      })
  void readingAndWritingLoseNothing(String fields) {
    FitResult record = Sample.random(1, 40, 4, 2).withWeights(i -> 1 + i % 3).fit(fields);
    record.setLabels(Map.of("site", "north"));
    assertThat(ResultWriter.write(ResultReader.read(record))).hasToString(record.toString());
  }
}
