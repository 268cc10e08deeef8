package io.ppls.cli;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.JobSender;
import io.ppls.client.Receipt;
import io.ppls.client.ResultFinder;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Settings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.job.FitPlan;
import io.ppls.job.JobEnvelope;
import io.ppls.pool.Supervisor;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.table.TableSource;
import io.ppls.wire.Format;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a job. */
@Command(
    description = "Send a job through Kafka and print its id, or with --wait its result.",
    customSynopsis = "ppls submit DATA (-y NAME | --spec FILE) [OPTIONS]",
    footer = {
      "",
      "Example:",
      "  ppls submit examples/gasoline.csv -y octane --smooth --wait -o model.avro"
    })
final class SubmitCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "DATA", description = "A table with a header, or - for standard input.")
  private String data = "";

  @Option(names = "--job-id", paramLabel = "ID", description = "Default: a random one.")
  private String jobId = UUID.randomUUID().toString();

  @Mixin private final WaitFlags waiting = new WaitFlags();
  @Mixin private final ResultFlags output = new ResultFlags();

  @Option(names = "--label", paramLabel = "KEY=VALUE", description = "Copied to the result.")
  private @Nullable Map<String, String> labels;

  @Option(
      names = "--timeout-seconds",
      paramLabel = "N",
      description = "Fail the job if it runs longer.")
  private @Nullable Integer timeoutSeconds;

  @Option(
      names = "--uri",
      paramLabel = "URI",
      description = "Send only DATA's digest; the workers read the same file from here.")
  private @Nullable String uri;

  @Option(
      names = "--reference-uri",
      paramLabel = "URI",
      description = "With --uri: where the workers read --reference.")
  private @Nullable String referenceUri;

  @Mixin private final SettingFlags settingFlags = new SettingFlags();
  @Mixin private final SpecFlags flags = new SpecFlags();
  @Mixin private final FormatFlags format = new FormatFlags();

  SubmitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (output.savesModel() && !waiting.waits()) {
      throw new UsageException("There is no model to save until the job is done. Add --wait.");
    }
    if (referenceUri != null && uri == null) {
      throw new UsageException("--reference-uri is for data that the workers read. Add --uri.");
    }
    output.check(Stream.concat(format.files(data), flags.files().stream()).toList());
    Settings settings = settingFlags.forClient(terminal);
    try {
      Optional<LoadedData> loaded = read();
      Format needed = loaded.map(SubmitCommand::check).orElse(Format.ONE);
      FitJob job = uri == null ? packedJob(loaded.orElseThrow(), settings) : jobByReference(uri);
      JobEnvelope.check(job);
      try (JobSender sender = new JobSender(settings)) {
        Supplier<Receipt> send = () -> sender.send(job, needed);
        return waiting.waits() ? sendAndWait(send, settings) : printId(send.get());
      }
    } catch (JobException fault) {
      return output.refuse(jobId, fault, terminal);
    }
  }

  /** Empty for data that the workers read, if it cannot be read here too. */
  private Optional<LoadedData> read() throws IOException {
    if (uri != null && data.equals("-")) {
      return Optional.empty();
    }
    try (TableSource file = format.open(data, terminal)) {
      LoadedData loaded =
          LoadedData.read(file, flags.spec(), Limits.NONE, Supervisor.withWholeHeap());
      // A worker that reads the file says the same in the result.
      terminal.warn(uri == null || !waiting.waits() ? loaded.warnings() : List.of());
      return Optional.of(loaded);
    } catch (JobException fault) {
      if (uri == null || fault.code() != ErrorCode.MEMORY_LIMIT) {
        throw fault;
      }
      terminal.warn("The file is too large to check here, so only a worker will check it.");
      return Optional.empty();
    }
  }

  /** Refuses what any worker would, and returns the format that the model needs. */
  private static Format check(LoadedData loaded) {
    FitPlan plan = FitPlan.of(loaded.spec(), loaded.table(), Limits.NONE);
    plan.checkValues();
    return plan.needsStretches() ? Format.TWO : Format.ONE;
  }

  private FitJob packedJob(LoadedData loaded, Settings settings) {
    long bytes =
        (long) Double.BYTES * loaded.table().rows().length * loaded.table().columns().size();
    if (bytes > Clients.largestRecord(settings)) {
      throw JobSender.tooLarge(bytes);
    }
    return new FitJob(jobId, loaded.spec(), JobTables.pack(loaded.table()), labels, timeoutSeconds);
  }

  private FitJob jobByReference(String location) throws IOException {
    return new FitJob(
        jobId,
        flags.spec(),
        format.byUri(data, location, referenceUri, terminal),
        labels,
        timeoutSeconds);
  }

  private int printId(Receipt receipt) {
    String id = receipt.jobId();
    String escaped = new String(JsonStringEncoder.getInstance().quoteAsString(id));
    terminal.out().println(output.isJson() ? "{\"jobId\":\"" + escaped + "\"}" : id);
    return Exit.DONE;
  }

  private int sendAndWait(Supplier<Receipt> send, Settings settings) throws IOException {
    try (ResultFinder finder = new ResultFinder(settings)) {
      Map<TopicPartition, Long> mark = finder.mark();
      Receipt receipt = send.get();
      terminal.err().println("Sent job " + Names.plain(jobId) + "; waiting for a worker's result.");
      Optional<FitResult> result = finder.await(receipt, mark, waiting.timeout());
      return result.isPresent()
          ? output.deliver(result.get(), terminal)
          : WaitFlags.noResult(jobId, terminal);
    }
  }
}
