package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.Warning;
import io.ppls.plain.Dense;
import io.ppls.testing.Sample;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The warnings that an error figure is false, and data that must not set them off. */
class FalseFiguresTest {
  private final Sample spectra = Sample.spectra(1, 60, 30, 2e-3);

  private static List<String> codes(Sample sample, String fields) {
    return sample.fit(fields).getWarnings().stream()
        .map(Warning::getCode)
        .filter(Set.of("REPEATED_SAMPLES", "ID_PREDICTOR", "RESPONSE_GIVEN_AWAY")::contains)
        .toList();
  }

  @Test
  void scansWithoutLabelsAreFoundSideBySideOrScattered() {
    Random noise = new Random(1);
    Sample adjacent = spectra.withY((i, r) -> spectra.y()[i / 3][r]);
    Sample scattered =
        spectra
            .withY((i, r) -> spectra.y()[i % 20][r])
            .withX((i, j) -> spectra.x()[i % 20][j] + 1e-3 * noise.nextGaussian());

    assertThat(codes(adjacent, "")).containsExactly("REPEATED_SAMPLES");
    assertThat(codes(scattered, "")).containsExactly("REPEATED_SAMPLES");
    assertThat(codes(scattered, "'validation': {'scheme': 'GROUPED', 'column': 'y0'}")).isEmpty();
    assertThat(codes(adjacent, "'validation': {'scheme': 'CONTIGUOUS', 'folds': 5}")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.2, 1, 4})
  void responsesThatRepeatByRoundingAreNoScans(double unit) {
    Sample rounded = spectra.withY((i, r) -> unit * Math.rint(spectra.y()[i][r] / unit));
    int[] byResponse =
        IntStream.range(0, 60)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> rounded.y()[i][0]))
            .mapToInt(Integer::intValue)
            .toArray();

    assertThat(codes(rounded, "")).isEmpty();
    assertThat(
            codes(
                new Sample(
                    Dense.rows(rounded.x(), byResponse), Dense.rows(rounded.y(), byResponse)),
                ""))
        .isEmpty();
  }

  @Test
  void aCopyOfTheResponseInATableIsFoundUnlessTheUserNamedIt() {
    Sample table = Sample.random(1, 50, 4, 1);
    Sample leaking =
        table.withX((i, j) -> j == 2 ? Math.rint(10 * table.y()[i][0]) : table.x()[i][j]);

    assertThat(codes(table, "")).isEmpty();
    assertThat(codes(leaking, "")).containsExactly("RESPONSE_GIVEN_AWAY");
    assertThat(codes(leaking, "'predictors': ['x0', 'x2']")).isEmpty();
  }

  @Test
  void aFirstColumnThatCountsTheRowsIsAnIdentifier() {
    Sample table = Sample.random(1, 50, 4, 1);
    assertThat(codes(table.withX((i, j) -> j == 0 ? i + 1 : table.x()[i][j]), ""))
        .containsExactly("ID_PREDICTOR");
  }
}
