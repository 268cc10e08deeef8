package io.ppls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** The routes of the Schema Registry's published REST API that ppls calls, on loopback. */
public final class MockRegistry implements AutoCloseable {
  public static final String CREDENTIALS = "user:registry-secret";
  public static final String AUTHORIZATION =
      "Basic " + Base64.getEncoder().encodeToString(CREDENTIALS.getBytes(UTF_8));

  /** Of a role that may look schemas up, but not register them. */
  public static final String READER_TOKEN = "reader-secret";

  public final AtomicBoolean away = new AtomicBoolean();
  public final List<String> subjects = new CopyOnWriteArrayList<>();

  /** The schemas of subjects outside the default context, which has ids of its own. */
  public final Map<String, Map<Integer, String>> otherContext = new ConcurrentHashMap<>();

  private final List<String> schemas = new CopyOnWriteArrayList<>();
  private final ObjectMapper json = new ObjectMapper();
  private final HttpServer server;

  public MockRegistry() throws IOException {
    this(HttpServer.create());
  }

  public MockRegistry(HttpServer server) throws IOException {
    this.server = server;
    server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.start();
  }

  public String url() {
    return (server instanceof HttpsServer ? "https" : "http")
        + "://127.0.0.1:"
        + server.getAddress().getPort();
  }

  /** As in a real registry, a schema that is there already keeps its id. Its GUID ends in that. */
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
    String role = String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"));
    if (away.get() || !List.of(AUTHORIZATION, "Bearer " + READER_TOKEN).contains(role)) {
      send(exchange, away.get() ? 503 : 401, Map.of());
      return;
    }
    if (exchange.getRequestMethod().equals("GET")) {
      String name = path.substring(path.lastIndexOf('/') + 1);
      int id =
          path.startsWith("/schemas/guids/")
              ? (int) UUID.fromString(name).getLeastSignificantBits()
              : Integer.parseInt(name);
      String subject = String.valueOf(exchange.getRequestURI().getQuery()).replace("subject=", "");
      Map<Integer, String> own = otherContext.get(subject);
      if (own == null) {
        sendIfKnown(exchange, id, () -> Map.of("schema", schemas.get(id - 1)));
      } else if (own.containsKey(id)) {
        send(exchange, 200, Map.of("schema", own.get(id)));
      } else {
        send(exchange, 404, Map.of("error_code", 40403, "message", "Schema not found"));
      }
      return;
    }
    String schema = json.readTree(exchange.getRequestBody()).get("schema").asText();
    if (!path.endsWith("/versions")) {
      sendIfKnown(exchange, schemas.indexOf(schema) + 1, () -> Map.of("id", add(schema)));
    } else if (role.equals(AUTHORIZATION)) {
      subjects.add(path.split("/", -1)[2]);
      send(exchange, 200, Map.of("id", add(schema)));
    } else {
      send(exchange, 403, Map.of("error_code", 40301, "message", "User is denied operation Write"));
    }
  }

  private void sendIfKnown(HttpExchange exchange, int id, Supplier<Map<String, Object>> body)
      throws IOException {
    boolean known = id >= 1 && id <= schemas.size();
    send(
        exchange,
        known ? 200 : 404,
        known ? body.get() : Map.of("error_code", 40403, "message", "Schema not found"));
  }

  private void send(HttpExchange exchange, int status, Map<String, Object> body)
      throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(json.writeValueAsBytes(body));
    }
  }
}
