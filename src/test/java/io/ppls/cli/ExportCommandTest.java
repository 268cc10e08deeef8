package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.format.Format;
import io.ppls.plain.Dense;
import io.ppls.result.CsvExport;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportCommandTest {
  @TempDir Path folder;
  private final Sample sample = Sample.random(1, 50, 4, 2);

  @Test
  void theCoefficientsPredictAndTheOtherTablesHoldTheResult() throws IOException {
    FitResult result = sample.fit("'penalty': {'type': 'DIAGONAL', 'lambdas': [0, 1]}");
    List<String[]> coefficients = export(result, "coefficients");
    double[] terms = Dense.vector(5, j -> Double.parseDouble(coefficients.get(j + 1)[2]));

    assertThat(coefficients.get(0)).containsExactly("predictor", "y0", "y1");
    assertThat(coefficients).extracting(row -> row[0]).containsSequence("(intercept)", "x0");
    assertThat(terms[0] + Dense.dot(sample.x()[7], Arrays.copyOfRange(terms, 1, 5)))
        .isCloseTo(sample.predictions(result)[7][1], within(1e-10));
    assertThat(Double.valueOf(export(result, "vip").get(4)[1]))
        .isEqualTo(result.getDiagnostics().getVip().get(3));
    assertThat(Double.valueOf(export(result, "held-out").get(8)[5]))
        .isEqualTo(result.getDiagnostics().getHeldOut().get(1).get(7));
    assertThat(export(result, "grid"))
        .hasSize(9)
        .filteredOn(row -> row[2].equals("true"))
        .extracting(row -> Double.valueOf(row[4]))
        .containsExactly(result.getSelected().getRmse().get(1));
    assertThat(export(result, "members")).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'scale': true", "'auto': true, 'outerFolds': 3, 'validation': {'folds': 3}"})
  void outliersHaveTheirLabelsAndReasons(String fields) throws IOException {
    FitResult result =
        sample
            .withY((i, r) -> sample.y()[i][r] + (i == 5 && r == 1 ? 200 : 0))
            .withX((i, j) -> i == 9 && j == 2 ? 90 : sample.x()[i][j])
            .fit(fields);
    result.getDiagnostics().setRowLabels(IntStream.range(0, 50).mapToObj(i -> "=S" + i).toList());

    assertThat(export(result, "outliers"))
        .extracting(row -> String.join(",", row))
        .anyMatch(row -> row.matches("6,.*'y1' is 211.1 but is predicted as.*"))
        .anyMatch(row -> row.matches("10,'=S9,.*unlike the others.*"))
        .hasSize(3);
  }

  @Test
  void aBlendHasMembersAndSaysWhyItHasNoCoefficients() throws IOException {
    FitResult result =
        Sample.additive(1, 60, 3).fit("'auto': true, 'outerFolds': 0, 'validation': {'folds': 3}");

    assertThat(
            new PplsModel(result)
                .export("members")
                .lines()
                .skip(1)
                .map(line -> line.split(",", -1))
                .mapToDouble(row -> Double.parseDouble(row[row.length - 4]))
                .sum())
        .isCloseTo(1, within(1e-12));
    assertThat(export(result, "grid")).hasSize(1 + result.getAssessment().getCandidates().size());
    assertThat(Run.of("export", folder.resolve("model"), "coefficients").err())
        .contains("--linear-only");
    assertThat(Run.of("export", folder.resolve("model"), "heldout").err())
        .contains("Did you mean 'held-out'?");
  }

  @Test
  void aModelInFormat1GetsIntervalsFiguresAndTables() throws IOException {
    Codec<FitResult> codec = Codec.results();
    FitResult old = codec.decode(codec.encode(sample.fit(""), Format.ONE));
    PplsModel.Samples rows = new PplsModel.Samples(sample.table().columns(), sample.table().rows());
    PplsModel model = new PplsModel(old);

    assertThat(old.getModel().getIntervals()).isNull();
    assertThat(
            model.predict(rows, 0.9).stream()
                .map(row -> Math.round(1e6 * (row.upper()[0] - row.lower()[0])))
                .distinct())
        .hasSizeGreaterThan(40);
    assertThat(model.evaluate(rows).get(0).getCoverage()).isBetween(0.88, 0.98);
    assertThat(CsvExport.TABLES).allSatisfy(table -> assertThat(export(old, table)).isNotEmpty());
  }

  private List<String[]> export(FitResult result, String table) throws IOException {
    Ppls.writeModel(result, folder.resolve("model"));
    return Run.of("export", folder.resolve("model"), table)
        .succeeded()
        .out()
        .lines()
        .map(line -> line.split(",", -1))
        .toList();
  }
}
