package io.ppls.client;

/** The job that was sent last under an id. */
sealed interface LastJob {
  Receipt receipt();

  /** Whether an open transaction must end before more can be said of the job. */
  boolean isHidden();

  /** It has no result yet. */
  record Unfinished(Backlog.Job job) implements LastJob {
    @Override
    public Receipt receipt() {
      return job.receipt();
    }

    @Override
    public boolean isHidden() {
      return job.hidden();
    }
  }

  /** A worker has written its result, which cannot be read while it is hidden. */
  record Finished(FinishedJob job, boolean isHidden) implements LastJob {
    @Override
    public Receipt receipt() {
      return job.receipt();
    }
  }
}
