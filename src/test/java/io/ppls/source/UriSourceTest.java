package io.ppls.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.ppls.avro.JobData;
import io.ppls.avro.ReferenceData;
import io.ppls.cluster.Settings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.pool.Supervisor;
import io.ppls.spec.Doubles;
import io.ppls.spec.Limits;
import io.ppls.testing.Certificate;
import io.ppls.testing.S3Server;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data by reference, from a folder, an HTTPS server and an S3 server that the test sets up. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class UriSourceTest {
  private final Sample sample = Sample.random(1, 20, 3, 1);
  private final byte[] csv = sample.csv().getBytes(UTF_8);
  private final String digest = HexFormat.of().formatHex(Digests.sha256().digest(csv));
  private final List<String> requested = new CopyOnWriteArrayList<>();
  private final SSLSocketFactory usualTrust = HttpsURLConnection.getDefaultSSLSocketFactory();
  private HttpsServer server;
  private S3Server s3;
  private String site;
  private String disk;
  private UriSource source;

  @BeforeAll
  void setUp(@TempDir Path root) throws Exception {
    for (String folder : List.of("data", "data-private")) {
      Files.write(Files.createDirectory(root.resolve(folder)).resolve("a.csv"), csv);
    }
    Files.createSymbolicLink(root.resolve("data/inside.csv"), Path.of("a.csv"));
    Files.createSymbolicLink(root.resolve("data/outside"), root.resolve("data-private"));
    SSLContext tls = Certificate.create(root).context();
    HttpsURLConnection.setDefaultSSLSocketFactory(tls.getSocketFactory());
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", this::answer);
    server.start();
    site = "https://127.0.0.1:" + server.getAddress().getPort();
    disk = root.toUri().toString();
    s3 = new S3Server();
    List.of("data/a.csv", "data/ä b+c.csv", "data-private/a.csv").forEach(key -> s3.put(key, csv));
    source =
        new UriSource(
            new AllowedPrefixes(
                List.of(disk + "data", site + "/data", "s3://lab/data", "s3://no_bucket")),
            Duration.ofSeconds(60),
            new S3Store(s3.endpoint(), ""));
  }

  @AfterAll
  void tearDown() throws Exception {
    s3.close();
    server.stop(0);
    HttpsURLConnection.setDefaultSSLSocketFactory(usualTrust);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DISKdata/a.csv",
        "DISKdata/inside.csv",
        "SITE/data/a.csv?token=secret",
        "SITE/data/moved",
        "s3://lab/data/a.csv",
        "s3://lab/data/%C3%A4%20b+c.csv"
      })
  void readsWhatLiesUnderAPrefix(String uri) {
    assertThat(read(source, uri, digest, Limits.DEFAULT).table().rows())
        .isDeepEqualTo(sample.table().rows());
  }

  @ParameterizedTest
  @CsvSource({
    "DISKdata-private/a.csv, URI_NOT_ALLOWED",
    "DISKdata-private/none.csv, URI_NOT_ALLOWED",
    "DISKdata/../data-private/a.csv, URI_NOT_ALLOWED",
    "DISKdata/%2e%2e/data-private/a.csv, URI_NOT_ALLOWED",
    "DISKdata/outside/a.csv, URI_NOT_ALLOWED",
    "DISKdata/a%00.csv, URI_NOT_ALLOWED",
    "data/a.csv, URI_NOT_ALLOWED",
    "not a uri, URI_NOT_ALLOWED",
    "SITE/data-private/a.csv?token=secret, URI_NOT_ALLOWED",
    "SITE/data/../data-private/a.csv, URI_NOT_ALLOWED",
    "SITE/data/..%2Fdata-private/a.csv, URI_NOT_ALLOWED",
    "SITE/data/escapes, URI_NOT_ALLOWED",
    "SITE/data/downgrades, URI_NOT_ALLOWED",
    "s3://lab/data-private/a.csv, URI_NOT_ALLOWED",
    "s3://lab/data/../data-private/a.csv, URI_NOT_ALLOWED",
    "s3://lab/data/%2e%2e/data-private/a.csv, URI_NOT_ALLOWED",
    "s3://lab2/data/a.csv, URI_NOT_ALLOWED",
    "s3://key:secret@lab/data/a.csv, URI_NOT_ALLOWED",
    "s3://lab/data/a.csv?token=secret, URI_NOT_ALLOWED",
    "s3://no_bucket, URI_NOT_ALLOWED",
    "s3:lab/data/a.csv, URI_NOT_ALLOWED",
    "s3://lab/data/none.csv, DATA_NOT_FOUND",
    "s3://no_bucket/, DATA_NOT_FOUND",
    "s3://no_bucket/a.csv, DATA_NOT_FOUND",
    "SITE/data/circles, DATA_NOT_FOUND",
    "SITE/data/none.csv?token=secret, DATA_NOT_FOUND",
    "DISKdata/none.csv, DATA_NOT_FOUND",
    "DISKdata, DATA_NOT_FOUND"
  })
  void refusesTheRestWithoutAskingForIt(String uri, ErrorCode code) {
    assertCode(() -> read(source, uri, digest, Limits.DEFAULT), code);
    assertThat(requested).noneMatch(path -> path.contains("private"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"DISKdata/a.csv", "SITE/data/a.csv", "s3://lab/data/a.csv"})
  void digestSizeAndTimeAreEnforced(String uri) {
    assertCode(() -> read(source, uri, "0".repeat(64), Limits.DEFAULT), ErrorCode.DIGEST_MISMATCH);
    assertCode(() -> read(source, uri, null, Limits.DEFAULT), ErrorCode.INVALID_DATA);
    assertCode(
        () -> read(source, uri, digest, new Settings(Map.of("limits.bytes", "100")).limits()),
        ErrorCode.LIMIT_EXCEEDED);
    assertCode(
        () ->
            read(
                new UriSource(source.allowed(), Duration.ZERO, source.s3()),
                uri,
                digest,
                Limits.DEFAULT),
        ErrorCode.TIMEOUT);
    assertCode(
        () -> read(UriSource.NOWHERE, uri, digest, Limits.DEFAULT), ErrorCode.URI_NOT_ALLOWED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SITE/data/busy", "SITE/data/cut"})
  void aHostsTemporaryFaultIsRetriable(String uri) {
    assertThatThrownBy(() -> read(source, uri, digest, Limits.DEFAULT))
        .isInstanceOf(UnavailableException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"busy", "cut"})
  void aStoresTemporaryFaultIsLeftToTheWorkerToRetry(String key) throws IOException {
    HttpServer store =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    store.createContext("/", this::answer);
    store.start();
    UriSource faulty = withStore("http://127.0.0.1:" + store.getAddress().getPort());
    try {
      assertThatThrownBy(() -> read(faulty, "s3://lab/data/" + key, digest, Limits.DEFAULT))
          .isInstanceOf(UnavailableException.class);
    } finally {
      store.stop(0);
    }
    assertThat(requested).containsOnlyOnce("/lab/data/" + key);
  }

  @Test
  void aWrongSecretFailsTheJobAndIsNotShown() {
    System.setProperty("aws.secretAccessKey", "wrong-secret");
    try {
      assertThatThrownBy(
              () -> read(withStore(s3.endpoint()), "s3://lab/data/a.csv", digest, Limits.DEFAULT))
          .isInstanceOf(JobException.class)
          .hasMessageContaining("403 (SignatureDoesNotMatch)")
          .hasMessageNotContainingAny("secret", S3Server.KEY_ID)
          .hasNoCause();
    } finally {
      System.setProperty("aws.secretAccessKey", S3Server.SECRET);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"DISKdata/new%20stage", "s3://lab/data/stage/"})
  void aStagedTableIsReadAsItsMessageWouldBe(String prefix) {
    double[][] rows = {{1, Double.NaN, 0}, {-0.0, 1e-310, 1}};
    JobData inline =
        new JobData(
            List.of("y", "a,\n\"ä", "site"),
            Arrays.stream(rows).map(Doubles::list).toList(),
            null,
            null,
            null,
            List.of("NA", " 😀"),
            null);
    inline.setRowNumbers(List.of(3, 9));
    inline.setLevels(Map.of("site", List.of("07", "north", "unused")));

    JobData staged = new StageFolder(prefix.replace("DISK", disk), source.s3()).put(inline);

    assertThat(staged.getUri()).endsWith("stage/" + staged.getSha256() + ".ppls");
    assertThat(read(source, staged.getUri(), staged.getSha256(), Limits.DEFAULT).table())
        .usingRecursiveComparison()
        .withComparatorForType(Double::compare, Double.class)
        .isEqualTo(JobTables.table(inline, rows, Limits.DEFAULT));
    assertCode(
        () ->
            read(
                source,
                staged.getUri(),
                staged.getSha256(),
                new Settings(Map.of("limits.rows", "1")).limits()),
        ErrorCode.LIMIT_EXCEEDED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{\"columns\": [\"a\"]}|INVALID_DATA",
        "{\"columns\": []}/|INVALID_DATA",
        "{\"columns\": [null]}/|INVALID_DATA",
        "{\"columns\": [\"a\"], \"levels\": {\"a\": null}}/|INVALID_DATA",
        "{\"columns\": [\"a\"], \"later\": 1}/|INVALID_DATA",
        "{\"columns\": [\"a\"], \"rowLabels\": [\"x\", \"y\"]}/12345678|INVALID_DATA",
        "{\"columns\": [\"a\"]}/123|RAGGED_ROWS"
      })
  void aFaultyStagedTableIsRefused(String content, ErrorCode code) {
    byte[] file = ("\0ppls table 1\n" + content.replace('/', '\n')).getBytes(UTF_8);
    s3.put("data/faulty", file);
    String sha256 = HexFormat.of().formatHex(Digests.sha256().digest(file));
    assertCode(() -> read(source, "s3://lab/data/faulty", sha256, Limits.DEFAULT), code);
  }

  private UriSource withStore(String endpoint) {
    return new UriSource(source.allowed(), source.timeout(), new S3Store(endpoint, ""));
  }

  @Test
  void aReferenceIsCheckedAsTheDataIs() {
    assertThat(withReference(site + "/data/a.csv", digest).warnings())
        .anyMatch(warning -> warning.message().contains("from the reference"));
    assertThat(withReference(disk + "data/a.csv", digest).table().rows())
        .isDeepEqualTo(sample.table().rows());
    assertCode(() -> withReference(disk + "data-private/a.csv", digest), ErrorCode.URI_NOT_ALLOWED);
    assertCode(() -> withReference(disk + "data/a.csv", "0".repeat(64)), ErrorCode.DIGEST_MISMATCH);
    assertCode(() -> withReference(disk + "data/a.csv", null), ErrorCode.INVALID_DATA);
    assertCode(() -> withReference(null, null), ErrorCode.INVALID_DATA);
  }

  private LoadedData withReference(String uri, String sha256) {
    JobData data = new JobData(null, null, null, disk + "data/a.csv", digest, null, null);
    data.setReference(new ReferenceData(uri, sha256, null, null));
    return source.read(data, sample.spec(""), Limits.DEFAULT, Supervisor.withWholeHeap());
  }

  private LoadedData read(UriSource from, String uri, String sha256, Limits limits) {
    return from.read(
        new JobData(
            null, null, null, uri.replace("DISK", disk).replace("SITE", site), sha256, null, null),
        sample.spec(""),
        limits,
        Supervisor.withWholeHeap());
  }

  private static void assertCode(ThrowableAssert.ThrowingCallable read, ErrorCode code) {
    assertThatThrownBy(read)
        .hasMessageNotContaining("secret")
        .isInstanceOfSatisfying(
            JobException.class, fault -> assertThat(fault.code()).isEqualTo(code));
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    requested.add(path);
    Map<String, String> redirects =
        Map.of(
            "/data/moved",
            "a.csv",
            "/data/circles",
            "circles",
            "/data/escapes",
            "../data-private/a.csv",
            "/data/downgrades",
            site.replace("https", "http") + "/data/a.csv");
    exchange.getResponseHeaders().set("Connection", "close");
    try (exchange) {
      if (redirects.containsKey(path)) {
        exchange.getResponseHeaders().set("Location", redirects.get(path));
        exchange.sendResponseHeaders(302, -1);
      } else if (path.endsWith("a.csv") || path.endsWith("cut")) {
        exchange.sendResponseHeaders(200, path.endsWith("cut") ? csv.length + 1 : 0);
        exchange.getResponseBody().write(csv);
      } else {
        exchange.sendResponseHeaders(path.endsWith("busy") ? 503 : 404, -1);
      }
    }
  }
}
