package io.ppls.cli;

import io.ppls.avro.FitJob;
import io.ppls.client.JobSender;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.error.FitWarning;
import io.ppls.format.Format;
import io.ppls.job.FitPlan;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import java.util.List;

/**
 * A job that has been checked, and the format that its model needs.
 *
 * @param warnings the warnings from reading its file
 */
record JobDraft(FitJob job, Format format, List<FitWarning> warnings) {
  /** Checks a job and packs its table inline. It has no labels or timeout yet. */
  static JobDraft inline(String jobId, LoadedData loaded, Settings settings) {
    Format format = check(loaded);
    long bytes =
        (long) Double.BYTES * loaded.table().rows().length * loaded.table().columns().size();
    if (bytes > Clients.largestRecord(settings) && settings.text(Setting.DATA_STAGE).isEmpty()) {
      throw JobSender.tooLarge(bytes);
    }
    FitJob job = new FitJob(jobId, loaded.spec(), JobTables.pack(loaded.table()), null, null);
    loaded.transfer().ifPresent(scans -> job.setTables(JobTables.pack(scans)));
    return new JobDraft(job, format, loaded.warnings());
  }

  /** Refuses what any worker would refuse, and returns the format that the model needs. */
  static Format check(LoadedData loaded) {
    FitPlan plan = FitPlan.of(loaded, Limits.NONE, Format.CURRENT);
    plan.checkValues();
    return plan.spec().oldestFormat();
  }
}
