package io.ppls.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.mustachejava.DefaultMustacheFactory;
import io.ppls.result.Result;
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

  public static String html(Result result) throws IOException {
    Map<String, Object> page = new HashMap<>(new PageText(result).fields());
    page.put("data", new ObjectMapper().writeValueAsString(new ChartData(result).fields()));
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
