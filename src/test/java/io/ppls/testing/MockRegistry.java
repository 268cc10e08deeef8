package io.ppls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;

/** The two routes of the Schema Registry's published REST API that ppls calls, on loopback. */
public final class MockRegistry implements AutoCloseable {
  public static final String CREDENTIALS = "user:registry-secret";

  public final AtomicBoolean away = new AtomicBoolean();
  public final List<String> subjects = new CopyOnWriteArrayList<>();
  private final List<String> schemas = new CopyOnWriteArrayList<>();
  private final ObjectMapper json = new ObjectMapper();
  private final HttpServer server;

  public MockRegistry() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** As in a real registry, a schema that is there already keeps its id. */
  public synchronized int add(String schema) {
    if (!schemas.contains(schema)) {
      schemas.add(schema);
    }
    return schemas.indexOf(schema) + 1;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String expected = "Basic " + Base64.getEncoder().encodeToString(CREDENTIALS.getBytes(UTF_8));
    if (away.get() || !expected.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
      send(exchange, away.get() ? 503 : 401, Map.of());
    } else if (exchange.getRequestMethod().equals("POST")
        && path.matches("/subjects/[^/]+/versions")) {
      subjects.add(path.split("/", -1)[2]);
      send(
          exchange,
          200,
          Map.of("id", add(json.readTree(exchange.getRequestBody()).get("schema").asText())));
    } else {
      int id = Integer.parseInt(path.substring("/schemas/ids/".length()));
      boolean known = id >= 1 && id <= schemas.size();
      send(
          exchange,
          known ? 200 : 404,
          known
              ? Map.of("schema", schemas.get(id - 1))
              : Map.of("error_code", 40403, "message", "Schema not found"));
    }
  }

  private void send(HttpExchange exchange, int status, Map<String, Object> body)
      throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(json.writeValueAsBytes(body));
    }
  }
}
