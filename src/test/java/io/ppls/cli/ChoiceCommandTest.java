package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Choosing rows and columns without editing the file, from a file and from a message alike. */
class ChoiceCommandTest {
  private final Sample spectra = Sample.spectra(1, 20, 12, 2e-3);

  /**
   * The columns are No, set, temp, nm900 to nm1010, lab and y. Lab is empty in row 3, and a word in
   * row 5.
   */
  private String csv() {
    String header =
        "No,set,temp,"
            + IntStream.range(0, 12)
                .mapToObj(j -> "nm" + (900 + 10 * j))
                .collect(Collectors.joining(","))
            + ",lab,y\n";
    return header
        + IntStream.range(0, 20)
            .mapToObj(
                i ->
                    (100 + i)
                        + ","
                        + (i < 15 ? "cal" : "Test")
                        + ","
                        + i * 7 % 5
                        + ","
                        + Arrays.stream(spectra.x()[i])
                            .mapToObj(Double::toString)
                            .collect(Collectors.joining(","))
                        + ","
                        + (i == 2 ? "" : i == 4 ? "<0.1" : i * 3 % 7)
                        + ","
                        + spectra.y()[i][0]
                        + "\n")
            .collect(Collectors.joining());
  }

  private Run run(String flags) {
    return Run.withInput(
        csv().getBytes(UTF_8), "fit", "-", "-y", "y", "--json", List.of(flags.split(" ", -1)));
  }

  private JsonNode fit(String flags) throws IOException {
    return run(flags).succeeded().json();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      -x 905:935                       | nm910 nm920 nm930
      -x 930:910,temp                  | nm910 nm920 nm930 temp
      -x No:nm900                      | No temp nm900
      -x nm10*,1000,900                | nm1010 nm1000 nm900
      -x nm* --exclude 900:990         | nm1000 nm1010
      --exclude nm9*,No:temp,lab       | nm1000 nm1010
      -x nm1000:y --drop-rows 3,5      | nm1000 nm1010 lab
      """)
  void rangesAndPatterns(String flags, String predictors) throws IOException {
    assertThat(fit(flags).at("/model/predictors"))
        .map(JsonNode::asText)
        .containsExactly(predictors.split(" ", -1));
  }

  @Test
  void anExactNameWinsOverARangeOrAPattern() throws IOException {
    byte[] data = "a,a:b,b,a*,y\n1,2,3,1,4\n2,1,5,4,5\n3,7,4,2,9\n4,4,1,3,2\n".getBytes(UTF_8);
    assertThat(
            Run.withInput(data, "fit", "-", "-y", "y", "-x", "a:b,a*", "--json")
                .json()
                .at("/model/predictors"))
        .map(JsonNode::asText)
        .containsExactly("a:b", "a*");
  }

  @Test
  void aJobsOwnRangesAndLabelsMeanTheSame() {
    List<String> columns =
        Stream.concat(
                IntStream.range(0, 12).mapToObj(j -> "nm" + (900 + 10 * j)), Stream.of("No", "y"))
            .toList();
    double[][] rows =
        Dense.matrix(
            20, 14, (i, j) -> j < 12 ? spectra.x()[i][j] : j == 12 ? 100 + i : spectra.y()[i][0]);
    String spec =
        "{'responses': ['y'], 'predictors': ['905:935', 'nm1*'], 'labelColumn': 'No', 'dropRows': ['101', '4:5']}";

    FitResult result = Ppls.fit(Ppls.job("job", spec.replace('\'', '"'), columns, rows));

    assertThat(result.getModel().getPredictors())
        .containsExactly("nm910", "nm920", "nm930", "nm1000", "nm1010");
    assertThat(result.getDiagnostics().getRows()).startsWith(1, 3, 6);
    assertThat(result.getDiagnostics().getRowLabels()).startsWith("100", "102", "105");
  }

  @Test
  void aGapOrAWordInAColumnThatIsSetAsideCostsNoRow() throws IOException {
    assertThat(fit("--smooth --missing DROP_ROWS").at("/provenance/rows").asInt()).isEqualTo(20);
  }

  @Test
  void droppedRowsKeepTheOthersNumbersAndMayHoldAnything() throws IOException {
    JsonNode result = fit("--label-column No --drop-rows 104,3");

    assertThat(result.at("/diagnostics/rows"))
        .map(JsonNode::asInt)
        .startsWith(1, 2, 4, 6)
        .hasSize(18);
    assertThat(result.at("/diagnostics/rowLabels/3").asText()).isEqualTo("105");
    assertThat(result.at("/model/predictors"))
        .map(JsonNode::asText)
        .contains("lab")
        .doesNotContain("No");
    assertThat(fit("--smooth --drop-rows 101").at("/diagnostics/rows/1").asInt()).isEqualTo(3);
  }

  @Test
  void testRowsTakeNoPartInTheFitAndGetTheirOwnFigures() throws IOException {
    JsonNode result = fit("-x 900:1010 --test-rows set=test");
    FitResult apart =
        new Sample(Arrays.copyOf(spectra.x(), 15), Arrays.copyOf(spectra.y(), 15)).fit("");
    double[] predicted = Arrays.copyOfRange(Dense.column(spectra.predictions(apart), 0), 15, 20);
    double[] observed = Arrays.copyOfRange(Dense.column(spectra.y(), 0), 15, 20);
    double[] errors = Dense.plus(predicted, -1, observed);
    double slope =
        Dense.dot(observed, Dense.vector(5, i -> predicted[i] - Dense.mean(predicted)))
            / 4
            / Math.pow(Dense.deviation(predicted), 2);
    double t = Math.abs(Dense.mean(errors)) / Dense.deviation(errors) * Math.sqrt(5);
    double u = t / Math.sqrt(4 + t * t);

    assertThat(result.at("/selected/rmse/0").asDouble())
        .isCloseTo(apart.getSelected().getRmse().get(0), within(1e-9));
    assertThat(
            Stream.of("n", "rmsep", "bias", "sep", "slope", "intercept", "r2", "rpd", "biasP")
                .mapToDouble(name -> result.at("/test/0/" + name).asDouble())
                .toArray())
        .containsExactly(
            new double[] {
              5,
              Math.sqrt(Dense.dot(errors, errors) / 5),
              Dense.mean(errors),
              Dense.deviation(errors),
              slope,
              Dense.mean(observed) - slope * Dense.mean(predicted),
              1 - Dense.dot(errors, errors) / 4 / Math.pow(Dense.deviation(observed), 2),
              Dense.deviation(observed) / Dense.deviation(errors),
              1 - u * (3 - u * u) / 2
            },
            within(1e-8));
  }

  @Test
  void idsThatMixWordsAndNumbersLabelTheRows() throws IOException {
    byte[] data = "Sample ID,x,y\n101,1,2\n102,2,4\n102b,3,7\n103,5,9\n".getBytes(UTF_8);
    assertThat(
            Run.withInput(data, "fit", "-", "-y", "y", "--json")
                .succeeded()
                .json()
                .at("/diagnostics/rowLabels/2")
                .asText())
        .isEqualTo("102b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      -x 2000:3000                       | -x names '2000:3000', which matches no column
      --smooth --exclude maxComponents   | --exclude names 'maxComponents', but
      --smooth --drop-rows 21            | --drop-rows names '21', but no row
      --smooth --test-rows set=val       | Use one of 'cal', 'Test'
      --smooth --test-rows set           | NAME=VALUE
      --smooth --label-column Nr         | --label-column names 'Nr'
      --smooth --max-components 0        | --max-components is 0
      --smooth --lambdas=-1              | --lambdas holds -1
      --preprocess sg:4                  | The WINDOW in --preprocess is 4
      --drop-rows 5                      | use --missing DROP_ROWS or MEAN
      """)
  void messagesNameFlags(String flags, String message) {
    Run run = run(flags);

    assertThat(run.err()).contains(message);
    assertThat(run.status()).isNotZero();
  }
}
