package io.ppls.cli;

import io.ppls.avro.FitResult;
import io.ppls.error.JobException;
import io.ppls.error.UsageException;
import io.ppls.job.JobRunner;
import io.ppls.linalg.Vectors;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.records.ResultWriter;
import io.ppls.records.Results;
import io.ppls.source.LoadedData;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.table.file.TableSource;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits without Kafka. */
@Command(
    description = "Fit and validate a model here, without Kafka.",
    customSynopsis = "ppls fit DATA... (-y NAME | --spec FILE) [OPTIONS]",
    footer = {
      "",
      "Examples:",
      "  ppls fit examples/gasoline.csv -y octane --smooth -o model.avro",
      "  ppls fit examples/additive.csv -y y --splines --loo"
    })
final class FitCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(
      paramLabel = "DATA",
      arity = "1..*",
      description = "Tables with a header, which are read as one, or - for standard input.")
  private List<String> files = List.of();

  @Mixin private final ResultFlags output = new ResultFlags();
  @Mixin private final SpecFlags flags = new SpecFlags();
  @Mixin private final FormatFlags format = new FormatFlags();
  @Mixin private final TransferFlags transfer = new TransferFlags();

  @Option(names = "--threads", paramLabel = "N", description = "Default: one per core.")
  private int threads = Runtime.getRuntime().availableProcessors();

  FitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (threads < 1) {
      throw new UsageException("--threads is %d. Use 1 or more.", threads);
    }
    DataFiles data = new DataFiles(files);
    output.check(
        Stream.of(format.files(data), flags.files().stream(), transfer.files())
            .flatMap(names -> names)
            .toList());
    String jobId = data.name(files.get(0));
    FitResult result;
    try (ProgressBar bar = new ProgressBar(terminal)) {
      Supervisor supervisor = new OneFit(Supervisor.withWholeHeap(), bar);
      long start = System.nanoTime();
      LoadedData loaded;
      try (TableSource file = format.open(data, terminal)) {
        loaded = LoadedData.read(file, data.namedIn(flags.spec()), Limits.NONE, supervisor);
        loaded = transfer.addedTo(loaded, format, terminal);
      } catch (JobException fault) {
        return output.refuse(jobId, fault, terminal);
      }
      result = fit(jobId, loaded, (System.nanoTime() - start) / 1e6, supervisor);
    }
    return output.deliver(format.recordedIn(result, data, transfer), terminal);
  }

  /** Watches the only job that this JVM will run. */
  private record OneFit(Supervisor heap, ProgressBar bar) implements Supervisor {
    /** Below this, plain loops are done before the JIT would have compiled the Vector API. */
    private static final double WORTH_WARMING_UP = 2e10;

    @Override
    public void reserve(long bytes) {
      heap.reserve(bytes);
    }

    @Override
    public void check() {}

    @Override
    public void planned(double work) {
      if (work < WORTH_WARMING_UP && System.getProperty(Vectors.KERNELS_PROPERTY) == null) {
        System.setProperty(Vectors.KERNELS_PROPERTY, "scalar");
      }
    }

    @Override
    public void progress(double share) {
      bar.show(share);
    }
  }

  private FitResult fit(String jobId, LoadedData loaded, double readMillis, Supervisor supervisor) {
    try (ComputePool pool = new ComputePool(threads)) {
      return new JobRunner(pool, Limits.NONE, UriSource.NOWHERE)
          .run(jobId, loaded, readMillis, supervisor);
    } catch (JobException | OutOfMemoryError fault) {
      FitResult failed =
          Results.failed(
              jobId, fault instanceof JobException known ? known : JobException.outOfMemory());
      failed.setWarnings(ResultWriter.warnings(loaded.warnings()));
      return failed;
    }
  }
}
