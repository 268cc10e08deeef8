apiVersion: 1
providers:
  - name: ppls
    options:
      path: /etc/grafana/ppls
