# kubectl apply -k deploy/kubernetes, after editing the image and settings here and creating the
# secret from secret.example.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - worker.yaml
  # Needs KEDA. Without it, leave this out and set replicas in worker.yaml.
  - scaling.yaml
images:
  - name: ppls
    # The release archive has its version here. In a checkout, give the tag of your image.
    newTag: ${project.version}
configMapGenerator:
  - name: ppls-settings
    literals:
      - PPLS_KAFKA_BOOTSTRAP_SERVERS=kafka:9093
      - PPLS_KAFKA_SECURITY_PROTOCOL=SASL_SSL
      - PPLS_KAFKA_SASL_MECHANISM=SCRAM-SHA-512
      - PPLS_KAFKA_SSL_TRUSTSTORE_TYPE=PEM
      - PPLS_KAFKA_SSL_TRUSTSTORE_LOCATION=/etc/ppls/ca.crt
      - PPLS_TOPIC_PARTITIONS=12
