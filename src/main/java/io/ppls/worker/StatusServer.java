package io.ppls.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.error.UsageException;
import io.ppls.worker.scheduling.DaemonThreads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Serves /metrics, /live and /ready. */
final class StatusServer implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.named("ppls-http"));
  private final Health health;
  private final WorkerMetrics metrics;

  StatusServer(Settings settings, Health health, WorkerMetrics metrics) {
    this.health = health;
    this.metrics = metrics;
    String host = settings.text(Setting.HTTP_HOST);
    int port = (int) settings.number(Setting.HTTP_PORT);
    try {
      this.server = HttpServer.create(new InetSocketAddress(InetAddress.getByName(host), port), 0);
    } catch (IOException e) {
      throw new UsageException(
          "Cannot listen on %s:%d (%s). Choose another --http-port; 0 takes any free one.",
          host, port, String.valueOf(e.getMessage()));
    }
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      switch (exchange.getRequestURI().getPath()) {
        case "/metrics" -> send(exchange, 200, metrics.scrape());
        case "/live" -> sendHealth(exchange, health.whyNotLive(), "live");
        case "/ready" -> sendHealth(exchange, health.whyNotReady(), readiness());
        default -> send(exchange, 404, "Try /metrics, /live or /ready.\n");
      }
    }
  }

  /** An unavailable data host does not make the worker unready, since other jobs still run. */
  private String readiness() {
    int retrying = health.load().retrying();
    return retrying == 0
        ? "ready"
        : "ready; jobs waiting for a data host or the registry: " + retrying;
  }

  private static void sendHealth(
      HttpExchange exchange, Optional<String> problem, String healthyText) throws IOException {
    send(exchange, problem.isEmpty() ? 200 : 503, problem.orElse(healthyText) + "\n");
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(UTF_8);
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    exchange.sendResponseHeaders(status, head ? -1 : body.length);
    if (!head) {
      exchange.getResponseBody().write(body);
    }
  }
}
