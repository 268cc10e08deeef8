package io.ppls.report;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.mustachejava.DefaultMustacheFactory;
import io.ppls.avro.FitResult;
import io.ppls.error.JobException;
import io.ppls.prediction.Calibration;
import io.ppls.records.CalibrationRecords;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;

/**
 * Renders a result as one HTML page that needs nothing else. Users' text only ever goes in escaped.
 */
public final class Report {
  private static final String CHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  private Report() {}

  /** Throws a JobException if the result has no model. */
  public static String html(FitResult result) throws IOException {
    Calibration calibration = CalibrationRecords.read(result);
    if (result.getSelected() == null
        || result.getProvenance() == null
        || result.getProvenance().getSpec() == null) {
      throw new JobException(
          INVALID_MODEL,
          "The model lacks its choice or provenance, so there is nothing to report. Fit it again.");
    }
    Map<String, Object> page = new HashMap<>(new PageText(result).fields());
    page.put(
        "data", new ObjectMapper().writeValueAsString(new ChartData(result, calibration).fields()));
    page.put("style", resource("report.css"));
    page.put("script", resource("plots.js") + resource("report.js"));
    page.put("library", resource(CHARTS));
    StringWriter html = new StringWriter();
    new DefaultMustacheFactory("io/ppls/report")
        .compile("report.mustache")
        .execute(html, page)
        .flush();
    return html.toString();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
