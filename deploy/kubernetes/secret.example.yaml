# Fill this in outside version control.
apiVersion: v1
kind: Secret
metadata:
  name: ppls-kafka
stringData:
  secrets.properties: |
    kafka.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username="ppls" password="CHANGE-ME";
  ca.crt: |
    -----BEGIN CERTIFICATE-----
    CHANGE-ME
    -----END CERTIFICATE-----
