# For docker-compose.yml, where the name "worker" resolves to every worker.
global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files:
  - alerts.yml
scrape_configs:
  - job_name: ppls
    dns_sd_configs:
      - names: [worker]
        type: A
        port: 9404
        refresh_interval: 10s
