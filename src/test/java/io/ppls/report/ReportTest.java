package io.ppls.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.avro.Warning;
import io.ppls.error.Numbers;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.records.Results;
import io.ppls.spec.Doubles;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The page's words. .ci/report_in_browser.py draws its charts in Chromium. */
class ReportTest {
  private final Sample sample = Sample.random(1, 60, 4, 1);

  @Test
  void theVerdictComesFirstThenTheWarnings() throws IOException {
    Sample noise = new Sample(Sample.random(1, 30, 20, 1).x(), Sample.random(2, 30, 20, 1).y());
    assertThat(Report.html(ResultReader.read(noise.fit(""))))
        .containsSubsequence(
            "predicts y0 no better than its mean does", "Before you rely on it", "Provenance");
  }

  @Test
  void theVerdictFollowsTheErrors() {
    FitResult exact =
        sample.withY((i, r) -> sample.x()[i][0] + sample.x()[i][1] + 0.1 * Math.sin(i)).fit("");
    assertThat(Verdict.of(ResultReader.read(exact)).headline())
        .isEqualTo("The model predicts y0 well.");
    assertThat(Verdict.of(ResultReader.read(exact)).detail())
        .contains("99.9%", Numbers.brief(exact.getSelected().getRmse().get(0), 3));
    assertThat(
            Verdict.of(ResultReader.read(sample.fit("'validation': {'scheme': 'NONE'}")))
                .headline())
        .contains("not been validated");
    assertThat(Verdict.of(ResultReader.read(sample.withY((i, r) -> 3).fit(""))).headline())
        .contains("never varies");
  }

  @Test
  void theVerdictClaimsOnlyWhatTheConfidenceIntervalAllows() {
    assertThat(verdictOnLine(400, 0.28).headline()).isEqualTo("The model predicts y0 well.");
    assertThat(verdictOnLine(24, 0.28).headline())
        .isEqualTo("The model predicts y0 at least fairly well.");
    assertThat(verdictOnLine(400, 0.7).headline()).isEqualTo("The model predicts y0 fairly well.");
    assertThat(verdictOnLine(12, 0.7).headline())
        .isEqualTo("It is uncertain whether the model predicts y0 fairly well or poorly.");
    assertThat(verdictOnLine(12, 0.7).detail()).contains("95% confidence");
  }

  @Test
  void theErrorWithoutSuspectsStandsBesideTheErrorOfAllRows() {
    FitResult result =
        sample
            .withY((i, r) -> (i == 7 ? 10 : 1) * (50 + sample.x()[i][0] + 0.1 * Math.sin(i)))
            .fit("'robust': true");
    Verdict verdict = Verdict.of(ResultReader.read(result));

    assertThat(verdict.headline())
        .isEqualTo(
            "With its suspect rows counted, the model predicts y0 poorly. Check those rows first.");
    assertThat(verdict.grade()).isNotIn("good", "fair");
    assertThat(verdict.detail())
        .containsSubsequence(
            "off by " + Numbers.brief(result.getSelected().getRmse().get(0), 3),
            "Without the suspect row, it was off by "
                + Numbers.brief(result.getSuspects().getRmseWithout().get(0), 3));
  }

  /** The predictor has a variance of 1, and the errors all have the same size. */
  private static Verdict verdictOnLine(int rows, double error) {
    double[][] x = Dense.matrix(rows, 1, (i, j) -> Math.sqrt(12) * i / rows);
    double[][] y = Dense.matrix(rows, 1, (i, r) -> x[i][0] + ((i + 1) % 4 < 2 ? error : -error));
    return Verdict.of(
        ResultReader.read(new Sample(x, y).fit("'validation': {'scheme': 'LEAVE_ONE_OUT'}")));
  }

  @Test
  void theChartsOpenOnTheResponseOfTheVerdict() {
    Sample two = Sample.random(1, 60, 4, 2);
    FitResult result =
        two.withY((i, r) -> r == 0 ? two.x()[i][0] + 0.2 * Math.sin(i) : two.y()[i][r])
            .fit("'scaleResponses': true");

    assertThat(Verdict.of(ResultReader.read(result)).detail()).contains("For y1");
    assertThat(new ChartData(ResultReader.read(result)).fields()).containsEntry("opensOn", 1);
  }

  @Test
  void theHeaderSaysThePreprocessingAndTheKernel() throws IOException {
    FitResult result =
        Sample.spectra(1, 30, 200, 1e-3)
            .fit(
                "'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'window': 7}], 'basis': {'type': 'GAUSSIAN_KERNEL'}");

    assertThat(Report.html(ResultReader.read(result)))
        .contains("PLS with a Gaussian kernel of gamma 0.005, after sg:7:2:0;");
  }

  @Test
  void usersTextStaysTextAndNothingIsFetched() throws IOException {
    String markup = "</script><img src=x>\"'&";
    FitResult result = sample.fit("");
    result.setJobId(markup);
    result.setLabels(Map.of(markup, markup));
    result.setWarnings(List.of(new Warning("FILE_NOTE", markup)));
    result.getModel().setResponses(List.of(markup));
    result.getModel().setPredictors(Collections.nCopies(4, markup));
    result.getDiagnostics().setRowLabels(Collections.nCopies(60, markup));
    result.getProvenance().getSpec().setResponses(List.of(markup));

    String html = Report.html(ResultReader.read(result));

    assertThat(html)
        .doesNotContain("<img src=x", "<script src", "<link")
        .contains("default-src 'none'", "&lt;img src");
    assertThat(html.split("</script>", -1)).hasSize(3);
  }

  @Test
  void aResultWithoutItsDiagnosticsStillHasAReport() throws IOException {
    FitResult result = sample.fit("'basis': {'type': 'SPLINE'}");
    Results.slim(result, 1);
    assertThat(new ChartData(ResultReader.read(result)).fields())
        .containsKeys("mse", "curves")
        .doesNotContainKeys("observed", "limits");
    assertThat(Report.html(ResultReader.read(result))).contains("per-row output were left out");
  }

  @Test
  void theChartOfT2AndQDrawsHeldOutValues() {
    FitResult result = Sample.random(1, 30, 8, 1).fit("'maxComponents': 3");
    assertThat(new ChartData(ResultReader.read(result)).fields())
        .containsEntry("distancesHeldOut", true)
        .containsEntry("t2", Doubles.array(result.getDiagnostics().getHeldOutT2()))
        .containsEntry("q", Doubles.array(result.getDiagnostics().getHeldOutQ()));
  }
}
