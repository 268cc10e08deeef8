# Kafka, workers, Prometheus and Grafana on one machine, for trying ppls out:
#   ./ppls --version && docker compose up --build --scale worker=2
# Nothing here has a password, so every port is on loopback.
services:
  kafka:
    image: ${KAFKA_IMAGE:-apache/kafka:4.4.0}
    ports:
      - "127.0.0.1:9092:9092"
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    stop_grace_period: 60s

  worker:
    image: ppls
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        JRE_IMAGE: ${JRE_IMAGE:-eclipse-temurin:17-jre}
    environment:
      PPLS_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
    depends_on:
      - kafka
    mem_limit: 2g
    restart: unless-stopped
    # drain.seconds, and time to commit and leave the group.
    stop_grace_period: 30s

  prometheus:
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    ports:
      - "127.0.0.1:9090:9090"
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro

  grafana:
    image: ${GRAFANA_IMAGE:-grafana/grafana:12.1.0}
    ports:
      - "127.0.0.1:3000:3000"
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/ppls/dashboard.json
    volumes:
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/ppls.yml:ro
      - ./deploy/grafana/provider.yml:/etc/grafana/provisioning/dashboards/ppls.yml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/ppls/dashboard.json:ro
    depends_on:
      - prometheus

volumes:
  kafka:
