package io.ppls.worker;

import static io.ppls.error.Names.quote;

import io.ppls.avro.Failure;
import io.ppls.avro.JobMetrics;
import io.ppls.error.Names;
import io.ppls.error.Numbers;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Task;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Logs one line when a job's fit starts, and one when its result is published. */
final class JobLog {
  /** The key under which log lines carry the job's id. */
  static final String JOB_ID = "jobId";

  private static final Logger LOG = LoggerFactory.getLogger(JobLog.class);

  private JobLog() {}

  /** This comes before the job's data is read, as that may be what kills workers. */
  static void retried(String jobId, Task task) {
    if (task.deaths > 0) {
      LOG.info("Job {} is read for attempt {}", quote(jobId), task.deaths + 1);
    }
  }

  /** Any of the job's threads may call this, and not all of them carry its id. */
  static void started(String jobId) {
    String before = MDC.get(JOB_ID);
    MDC.put(JOB_ID, Names.plain(jobId));
    LOG.info("Job {} started", quote(jobId));
    if (before == null) {
      MDC.remove(JOB_ID);
    }
  }

  static void published(Publication publication) {
    JobMetrics metrics = publication.metrics();
    Failure error = publication.error();
    MDC.put(JOB_ID, Names.plain(metrics.getJobId()));
    if (error == null) {
      LOG.info(
          "Job {} succeeded: {} rows, {} predictors, {} fits in {} ms",
          quote(metrics.getJobId()),
          metrics.getRows(),
          metrics.getPredictors(),
          metrics.getFits(),
          Numbers.brief(metrics.getFitMillis()));
    } else {
      LOG.warn(
          "Job {} failed with {}: {}",
          quote(metrics.getJobId()),
          error.getCode(),
          error.getMessage());
    }
    MDC.remove(JOB_ID);
  }
}
