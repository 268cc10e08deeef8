package io.ppls.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.mustachejava.DefaultMustacheFactory;
import io.ppls.evaluation.Review;
import io.ppls.result.Result;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Renders a result as one HTML page that needs nothing else. Users' text only ever goes in escaped.
 */
public final class Report {
  private static final String CHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  private Report() {}

  public static String html(Result result) throws IOException {
    String jobId = result.origin().jobId();
    return html(
        jobId + " – ppls report",
        jobId,
        new PageText(result, Verdict.of(result), List.of()),
        new ChartData(result).fields());
  }

  /** The page of a test. The result must hold that test. */
  public static String html(Result tested, Review review, String title) throws IOException {
    Result result =
        tested.with(
            tested.calibration(),
            tested.test(),
            Stream.concat(review.furtherWarnings().stream(), tested.warnings().stream()).toList());
    ReviewPage page = new ReviewPage(result, review);
    Verdict verdict = page.verdict();
    Map<String, Object> charts = new TreeMap<>(new ChartData(result).fields());
    charts.putAll(page.chartFields());
    charts.put("opensOn", verdict.response());
    return html(title + " – ppls", title, new PageText(result, verdict, page.tables()), charts);
  }

  private static String html(
      String title, String subject, PageText text, Map<String, Object> charts) throws IOException {
    Map<String, Object> page = new HashMap<>(text.fields());
    page.put("title", title);
    page.put("subject", subject);
    page.put("data", new ObjectMapper().writeValueAsString(charts));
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
