package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.format.Format;
import io.ppls.pool.Supervisor;
import io.ppls.records.ResultReader;
import io.ppls.report.Report;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.table.cells.Dialect;
import io.ppls.table.file.TableSource;
import io.ppls.wire.AtomicFile;
import io.ppls.wire.ModelFile;
import io.ppls.wire.SpecJson;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.utils.Utils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Start a broker and a worker, send the example jobs, print their results, stop.")
final class DemoCommand implements Callable<Integer> {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private record Example(String name, String data, String title) {}

  private static final List<Example> EXAMPLES =
      List.of(
          new Example("auto", "additive", "the automatic fit, beside plain PLS, on simulated data"),
          new Example("gasoline", "gasoline", "octane from near-infrared spectra (Kalivas 1997)"),
          new Example("additive", "additive", "the paper's smooth curves in the simulated data"));

  private final Terminal terminal;

  @Option(
      names = "--out-dir",
      paramLabel = "DIR",
      description = "Where to write the models and reports (default: ppls-demo).")
  private Path folder = Path.of("ppls-demo");

  DemoCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Logging.silence();
    Files.createDirectories(folder);
    AtomicInteger status = new AtomicInteger(Exit.FAILED);
    try (Service service = new Service(Exit.FAILED)) {
      Path dataDir = Files.createTempDirectory("ppls-demo");
      service.onStop(() -> delete(dataDir));
      terminal.err().println("Starting Kafka and a worker...");
      EmbeddedBroker broker = EmbeddedBroker.start(EmbeddedBroker.freePort(), dataDir, Map.of());
      service.onStop(broker::close);
      Map<String, String> settings =
          Map.of(
              Settings.BOOTSTRAP_SERVERS,
              broker.bootstrapServers(),
              Setting.JOBS_FORMAT.key(),
              Format.CURRENT.number(),
              Setting.HTTP_PORT.key(),
              "0",
              Setting.TOPIC_PARTITIONS.key(),
              "1");
      Worker worker = Worker.start(new Settings(settings));
      service.onStop(worker::close);
      service.await(
          CompletableFuture.anyOf(
              worker.ended(), CompletableFuture.runAsync(() -> status.set(runExamples(settings)))));
    }
    return status.get();
  }

  private int runExamples(Map<String, String> settings) {
    try (PplsClient client = new PplsClient(settings)) {
      for (Example example : EXAMPLES) {
        Optional<FitResult> result = client.submit(job(example)).await(TIMEOUT);
        if (result.isEmpty()) {
          return WaitFlags.noResult(example.name, terminal);
        }
        terminal.out().println("\n== " + example.name + ": " + example.title + "\n");
        if (new ResultFlags().deliver(result.get(), terminal) != Exit.DONE) {
          return Exit.FAILED;
        }
        save(result.get());
      }
      return Exit.DONE;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void save(FitResult result) throws IOException {
    Path model = folder.resolve(result.getJobId() + ".avro");
    Path report = folder.resolve(result.getJobId() + ".html");
    ModelFile.write(result, model);
    AtomicFile.write(report, Report.html(FlagWords.in(ResultReader.read(result))).getBytes(UTF_8));
    terminal
        .out()
        .printf("%nModel:  %s%nReport: %s%n", model.toAbsolutePath(), report.toAbsolutePath());
    terminal.out().flush();
  }

  private static FitJob job(Example of) throws IOException {
    try (InputStream spec = example(of.name + ".json");
        TableSource data = new TableSource(example(of.data + ".csv"), Dialect.DETECTED, null)) {
      FitSpec given = SpecJson.read(spec.readAllBytes());
      LoadedData loaded = LoadedData.read(data, given, Limits.DEFAULT, Supervisor.withWholeHeap());
      return new FitJob(of.name, loaded.spec(), JobTables.pack(loaded.table()), null, null);
    }
  }

  private static InputStream example(String file) {
    return requireNonNull(DemoCommand.class.getResourceAsStream("examples/" + file));
  }

  private static void delete(Path folder) {
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
