package io.ppls;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.assay.Spanning;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import io.ppls.job.JobEnvelope;
import io.ppls.job.JobRunner;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Deadline;
import io.ppls.pool.Supervisor;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictions;
import io.ppls.records.CalibrationRecords;
import io.ppls.records.Results;
import io.ppls.source.JobTables;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.spec.TransferScans;
import io.ppls.table.Table;
import io.ppls.wire.ModelFile;
import io.ppls.wire.SpecJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Fits and predicts in this JVM. Start it with {@code --add-modules jdk.incubator.vector} for
 * speed.
 */
public final class Ppls {
  private Ppls() {}

  /**
   * Makes a job of a table.
   *
   * @param specJson as for {@code --spec}
   * @param rows one value per column each; NaN is a missing value
   * @throws IllegalArgumentException if the spec cannot be read, or a row has another length
   */
  public static FitJob job(String jobId, String specJson, List<String> columns, double[][] rows) {
    return job(jobId, specJson, columns, rows, Map.of());
  }

  /**
   * Makes a job of a table that also has columns of text, for the spec's categories or folds.
   *
   * @param texts one per row, by the column's name; null or an empty one is a missing value
   */
  public static FitJob job(
      String jobId,
      String specJson,
      List<String> columns,
      double[][] rows,
      Map<String, List<@Nullable String>> texts) {
    return refusing(
        () ->
            new FitJob(
                jobId,
                SpecJson.read(specJson.getBytes(UTF_8)),
                JobTables.pack(new Table(columns, rows).withTexts(texts)),
                null,
                null));
  }

  /**
   * Fits a job on all cores. A job that cannot be fitted gives a FAILED result, not an exception;
   * so does one whose data is at a uri.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  public static FitResult fit(FitJob job) {
    FitResult result;
    try (ComputePool pool = new ComputePool(Runtime.getRuntime().availableProcessors())) {
      JobEnvelope.check(job);
      result =
          new JobRunner(pool, Limits.NONE, UriSource.NOWHERE)
              .run(job, new Caller(job.getTimeoutSeconds()));
    } catch (JobException fault) {
      result = Results.failed(job.getJobId(), fault);
    } catch (OutOfMemoryError e) {
      result = Results.failed(job.getJobId(), JobException.outOfMemory());
    }
    result.setLabels(JobEnvelope.labels(job));
    return result;
  }

  /**
   * Predicts [row][response]. A row with a gap that the model cannot fill gets NaN.
   *
   * @param columns the names of the rows' values, in any order; others than the model's are ignored
   * @throws IllegalArgumentException if the result has no model, or a predictor is missing
   */
  public static double[][] predict(FitResult result, List<String> columns, double[][] rows) {
    return predict(result, columns, rows, Map.of());
  }

  /**
   * Predicts for a table that also has columns of text. A level that no training row had predicts
   * as the training average, with a warning in the log.
   *
   * @param texts one per row, by the column's name; null or an empty one is a missing value
   */
  public static double[][] predict(
      FitResult result,
      List<String> columns,
      double[][] rows,
      Map<String, List<@Nullable String>> texts) {
    return refusing(
            () ->
                new PplsModel(result)
                    .predict(new PplsModel.Samples(columns, rows, texts), Optional.empty()))
        .stream()
        .map(Predictions.Row::values)
        .toArray(double[][]::new);
  }

  /**
   * One predictor's fitted function in a spline model, at the given values. It is fixed only up to
   * a constant.
   *
   * @throws IllegalArgumentException if the model has no splines, or no such predictor or response
   */
  public static double[] fittedFunction(
      FitResult result, String predictor, String response, double[] at) {
    Calibration calibration = refusing(() -> CalibrationRecords.read(result));
    int j = calibration.variables().predictors().indexOf(predictor);
    int r = calibration.variables().responses().indexOf(response);
    if (j < 0 || r < 0 || calibration.model().curves().isEmpty()) {
      throw new IllegalArgumentException(
          "This is no spline model of " + quote(response) + " on " + quote(predictor) + ".");
    }
    return calibration.model().single().orElseThrow().curve(j, r, at);
  }

  /**
   * Picks the rows that span the samples, by Kennard and Stone's rule. Columns beside a spectrum do
   * not count, and scans that look failed are passed over with a warning in the log.
   *
   * @return positions in the samples' rows, from 0, best first
   * @throws IllegalArgumentException if the count is below 1, or no row can be picked
   */
  public static List<Integer> select(PplsModel.Samples samples, int count) {
    return PplsModel.positions(
        refusing(() -> Spanning.pick(samples.table(), name -> false, count)));
  }

  /**
   * Reads a model file.
   *
   * @throws IllegalArgumentException if the file is something else
   */
  public static FitResult readModel(Path file) throws IOException {
    try {
      return ModelFile.read(file);
    } catch (JobException fault) {
      throw new IllegalArgumentException(fault.getMessage(), fault);
    }
  }

  /** Writes a model file that the command line can use too. */
  public static void writeModel(FitResult result, Path file) throws IOException {
    ModelFile.write(result, file);
  }

  /** Keeps the internal exceptions out of the API. */
  static <T> T refusing(Supplier<T> work) {
    try {
      return work.get();
    } catch (JobException | UsageException fault) {
      throw new IllegalArgumentException(fault.getMessage(), fault);
    } catch (UnavailableException fault) {
      throw new KafkaException(fault.getMessage(), fault);
    }
  }

  /** Stops the job when its time is up, or the thread that asked for it is interrupted. */
  private static final class Caller implements Supervisor {
    private final Supervisor heap = Supervisor.withWholeHeap();
    private final Thread thread = Thread.currentThread();
    private final Deadline deadline;

    Caller(@Nullable Integer timeoutSeconds) {
      this.deadline =
          new Deadline(System.nanoTime(), Duration.ofSeconds(Integer.MAX_VALUE), "timeoutSeconds")
              .orSooner(timeoutSeconds);
    }

    @Override
    public void reserve(long bytes) {
      heap.reserve(bytes);
    }

    @Override
    public void check() {
      if (thread.isInterrupted()) {
        throw new CancellationException("The fit was interrupted.");
      }
      deadline.check();
    }
  }

  /**
   * Returns a copy of a job whose model will be for a second instrument.
   *
   * @param from scans of three or more standards on the instrument of the job's data
   * @param to the same standards on the second. They pair by a column of text, or else by order.
   */
  public static FitJob transferred(FitJob job, PplsModel.Samples from, PplsModel.Samples to) {
    FitJob copy =
        new FitJob(
            job.getJobId(), job.getSpec(), job.getData(), job.getLabels(), job.getTimeoutSeconds());
    copy.setOptions(job.getOptions());
    copy.setTables(refusing(() -> JobTables.pack(new TransferScans(from.table(), to.table()))));
    return copy;
  }
}
