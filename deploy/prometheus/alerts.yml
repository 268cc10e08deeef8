groups:
  - name: ppls
    rules:
      - alert: PplsNoWorkers
        expr: absent(ppls_ready == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker is ready.
          runbook: Ask a worker's /ready why. If none answers, see why they are not running or not scraped.

      - alert: PplsWorkStalled
        expr: >
          sum(ppls_lag_records) > 0
          and sum(increase(ppls_jobs_total[15m])) == 0
          and sum(max_over_time(ppls_pool_busy_threads[15m])) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Jobs are waiting, but none is computed or published.
          runbook: Look at ppls_jobs_retrying for a data host or registry that is away, and at the logs for aborted transactions.

      - alert: PplsJobRunsLong
        expr: max(ppls_job_oldest_running_seconds) > 6 * 3600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A job has been running for over six hours.
          runbook: If that is not expected, lower jobs.max-seconds or limits.work and restart its worker.

      - alert: PplsLagGrowing
        expr: >
          sum(ppls_lag_records) > 100
          and sum(ppls_lag_records) > sum(ppls_lag_records offset 10m)
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Jobs arrive faster than they are fitted.
          runbook: Add workers, up to one per partition of the jobs topic; beyond that add partitions or cores.

      - alert: PplsJobsFailing
        expr: >
          sum(increase(ppls_jobs_total{outcome="failed"}[15m])) > 2
          and sum(increase(ppls_jobs_total{outcome="failed"}[15m])) > 0.2 * sum(increase(ppls_jobs_total[15m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over a fifth of the jobs fail.
          runbook: Group ppls_jobs_total by code, and look the code up in docs/guarantee.md.

      # The second half catches a worker that dead-letters a killer job before its first scrape.
      - alert: PplsDeadLetters
        expr: >
          sum(increase(ppls_dead_letters_total[15m])) > 0
          or sum(ppls_dead_letters_total unless ppls_dead_letters_total offset 15m) > 0
        labels: {severity: warning}
        annotations:
          summary: Records were dead-lettered.
          runbook: Run ppls dead-letters for the cause, mend it, then replay them with --replay.

      - alert: PplsJobsLost
        expr: >
          sum(increase(ppls_jobs_lost_total[1h])) > 0
          or sum(ppls_jobs_lost_total unless ppls_jobs_lost_total offset 1h) > 0
        labels: {severity: critical}
        annotations:
          summary: Jobs were removed before any worker read them.
          runbook: The workers' logs name the offsets. Send those jobs again, and raise the jobs topic's retention.

      - alert: PplsTransactionHangs
        expr: max(ppls_partitions_hanging) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A hanging transaction hides results.
          runbook: Abort it and then run ppls recover, as docs/guarantee.md says. Aborting alone loses results.

      - alert: PplsTopicsUnsafe
        expr: max(ppls_topics_unsafe) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Compaction, or restarting one broker, could lose or hide results.
          runbook: The workers' logs name the topics. Give them three replicas, min.insync.replicas=2 and cleanup.policy=delete.
