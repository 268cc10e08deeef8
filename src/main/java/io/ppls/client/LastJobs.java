package io.ppls.client;

import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.AuthorizationException;

/** Finds the job that each id stands for, whether it is finished or not. */
record LastJobs(Backlog backlog, StoredResults stored) {
  /** A worker's or sender's transaction ends within this time, unless its process has died. */
  private static final Duration TRANSACTION_WAIT = Duration.ofSeconds(2);

  private static final Duration RECHECK = Duration.ofMillis(50);

  LastJobs(Settings settings, Admin admin, TopicReader reader) {
    this(new Backlog(settings, admin, reader), new StoredResults(settings, admin, reader));
  }

  Optional<LastJob> of(String id) {
    return Optional.ofNullable(of(Set.of(id)).get(id));
  }

  /** An id that no job has is left out. */
  Map<String, LastJob> of(Set<String> ids) {
    Map<String, LastJob> found = look(ids);
    Wait wait = Wait.of(TRANSACTION_WAIT);
    while (!wait.isOver()) {
      Set<String> hidden =
          ids.stream()
              .filter(id -> found.containsKey(id) && found.get(id).isHidden())
              .collect(Collectors.toSet());
      if (hidden.isEmpty()) {
        break;
      }
      LockSupport.parkNanos(RECHECK.toNanos());
      found.keySet().removeAll(hidden);
      found.putAll(look(hidden));
    }
    return found;
  }

  /**
   * The backlog must be read first. A job that it leaves out has written its result by then, so no
   * job can slip between the two.
   */
  private Map<String, LastJob> look(Set<String> ids) {
    List<Backlog.Job> unfinished = unfinished(ids);
    StoredResults.Published published = stored.lastSent(ids);
    Map<String, LastJob> last = new HashMap<>();
    published.visible().forEach((id, job) -> last.put(id, new LastJob.Finished(job, false)));
    published
        .hidden()
        .forEach(
            (id, job) -> {
              FinishedJob visible = published.visible().get(id);
              if (visible == null
                  || visible.receipt().equals(job.receipt())
                  || visible.later(job).equals(job)) {
                last.put(id, new LastJob.Finished(job, true));
              }
            });
    Map<String, Backlog.Job> lastUnfinished = new HashMap<>();
    unfinished.forEach(job -> lastUnfinished.put(job.id(), job));
    lastUnfinished.forEach(
        (id, job) -> {
          if (!(last.get(id) instanceof LastJob.Finished finished)
              || follows(job, finished.job())) {
            last.put(id, new LastJob.Unfinished(job));
          }
        });
    return last;
  }

  /** A user who may read only results sees none. */
  private List<Backlog.Job> unfinished(Set<String> ids) {
    try {
      return backlog.withIds(ids);
    } catch (AuthorizationException hidden) {
      return List.of();
    }
  }

  /** An estimate of when a finished job was sent is not trusted against an unfinished job. */
  private static boolean follows(Backlog.Job job, FinishedJob finished) {
    return finished.exact()
        ? job.receipt()
            .follows(job.recordId().timestamp(), finished.receipt(), finished.sentMillis())
        : !job.receipt().equals(finished.receipt());
  }
}
