package io.ppls.cli;

import static java.util.Objects.requireNonNullElseGet;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.JobSender;
import io.ppls.client.ResultFinder;
import io.ppls.client.Ticket;
import io.ppls.cluster.Settings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.UsageException;
import io.ppls.format.Format;
import io.ppls.job.JobEnvelope;
import io.ppls.pool.Supervisor;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.table.file.TableSource;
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

@Command(
    description = "Send a job through Kafka and print its id, or with --wait its result.",
    customSynopsis = {
      "ppls submit DATA... (-y NAME | --spec FILE) [OPTIONS]",
      "       ppls submit --batch FILE [OPTIONS]"
    },
    footer = {
      "",
      "Example:",
      "  ppls submit examples/gasoline.csv -y octane --smooth --wait -o model.avro"
    })
final class SubmitCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(
      paramLabel = "DATA",
      arity = "0..*",
      description = "Tables with a header, which are read as one, or - for standard input.")
  private List<String> files = List.of();

  @Option(names = "--job-id", paramLabel = "ID", description = "Default: a random one.")
  private @Nullable String givenId;

  @Option(
      names = "--batch",
      paramLabel = "FILE",
      description =
          "Many jobs, one per line: {\"jobId\": ID, \"data\": PATH, \"spec\": SPEC}. Flags apply to each.")
  private @Nullable String batch;

  @Mixin private final DeliveryFlags sending = new DeliveryFlags();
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
  @Mixin private final TransferFlags transfer = new TransferFlags();

  SubmitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (batch != null) {
      return sendBatch(batch);
    }
    if (files.isEmpty()) {
      throw new UsageException("Name the DATA to send, or a --batch. See 'ppls submit --help'.");
    }
    if (sending.delivery().once() && givenId == null) {
      throw new UsageException("--once tells jobs apart by their id. Add --job-id.");
    }
    String jobId = requireNonNullElseGet(givenId, () -> UUID.randomUUID().toString());
    if (output.savesModel() && !waiting.waits()) {
      throw new UsageException("There is no model to save until the job is done. Add --wait.");
    }
    if (referenceUri != null && uri == null) {
      throw new UsageException("--reference-uri is for data that the workers read. Add --uri.");
    }
    if (uri != null && files.size() > 1) {
      throw new UsageException(
          "--uri stands for one file. Put the tables into one, or leave it out.");
    }
    DataFiles data = new DataFiles(files);
    output.check(
        Stream.of(format.files(data), flags.files().stream(), transfer.files())
            .flatMap(names -> names)
            .toList());
    Settings settings = settingFlags.forClient(terminal);
    try {
      Optional<LoadedData> loaded = read(data);
      JobDraft draft;
      if (uri == null) {
        draft = JobDraft.inline(jobId, loaded.orElseThrow(), settings);
      } else {
        FitJob job =
            new FitJob(
                jobId,
                flags.spec(),
                format.byUri(files.get(0), uri, referenceUri, terminal),
                null,
                null);
        transfer.scans(format, terminal).ifPresent(scans -> job.setTables(JobTables.pack(scans)));
        draft = new JobDraft(job, loaded.map(JobDraft::check).orElse(Format.ONE), List.of());
      }
      return send(withLabelsAndTimeout(draft), settings);
    } catch (JobException fault) {
      return output.refuse(jobId, fault, terminal);
    }
  }

  /** Returns empty if the workers will read the data and it cannot be checked here. */
  private Optional<LoadedData> read(DataFiles data) throws IOException {
    if (uri != null && data.hasStandardInput()) {
      return Optional.empty();
    }
    try {
      LoadedData loaded = load(data, new byte[0]);
      // A worker that reads the file puts the same warnings in the result.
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

  private int sendBatch(String file) throws IOException {
    if (!files.isEmpty()
        || givenId != null
        || uri != null
        || referenceUri != null
        || output.savesModel()) {
      throw new UsageException(
          "A batch names its own data and ids, and has many models. Leave out DATA, --job-id, --uri and -o.");
    }
    Settings settings = settingFlags.forClient(terminal);
    BatchSubmission.Drafter drafter =
        entry ->
            withLabelsAndTimeout(
                JobDraft.inline(
                    entry.jobId(), load(DataFiles.of(entry.data()), entry.spec()), settings));
    return new BatchSubmission(drafter, sending, settings, terminal)
        .run(BatchFile.read(file, sending.delivery().once(), terminal), waiting, output.isJson());
  }

  private LoadedData load(DataFiles data, byte[] specJson) throws IOException {
    try (TableSource source = format.open(data, terminal)) {
      LoadedData loaded =
          LoadedData.read(
              source, data.namedIn(flags.spec(specJson)), Limits.NONE, Supervisor.withWholeHeap());
      return transfer.addedTo(loaded, format, terminal);
    }
  }

  private JobDraft withLabelsAndTimeout(JobDraft draft) {
    draft.job().setLabels(labels);
    draft.job().setTimeoutSeconds(timeoutSeconds);
    JobEnvelope.check(draft.job());
    return draft;
  }

  private int send(JobDraft draft, Settings settings) throws IOException {
    String jobId = draft.job().getJobId();
    try (JobSender sender = new JobSender(settings);
        ResultFinder finder = waiting.waits() ? new ResultFinder(settings) : null) {
      Map<TopicPartition, Long> mark = finder == null ? Map.of() : finder.mark();
      Ticket ticket = sender.send(draft.job(), draft.format(), sending.delivery());
      DeliveryFlags.note(ticket, terminal);
      if (finder == null) {
        terminal.out().println(sending.idLine(ticket, output.isJson()));
        return Exit.DONE;
      }
      Supplier<Optional<FitResult>> wait =
          () -> {
            if (ticket.wasSent()) {
              terminal.note("Sent job %s; waiting for a worker's result.", jobId);
            }
            return finder.await(ticket, mark, waiting.timeout());
          };
      Optional<FitResult> result = WaitFlags.withResumeHint(jobId, terminal, wait);
      return result.isPresent()
          ? output.deliver(
              result.get(),
              saved ->
                  format.recordedIn(
                      FitResult.newBuilder(saved).build(), new DataFiles(files), transfer),
              terminal)
          : WaitFlags.noResult(jobId, terminal);
    }
  }
}
