# Scales on the workers' own lag. Kafka's consumer lag would also count every finished job that has
# overtaken a slow one.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ppls-worker
spec:
  scaleTargetRef: {name: ppls-worker}
  # One must run to report the lag, and more than one per partition would be idle.
  minReplicaCount: 1
  maxReplicaCount: 12
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Moving a partition restarts its running jobs.
        scaleDown: {stabilizationWindowSeconds: 900}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(ppls_lag_records)
        threshold: "50"
