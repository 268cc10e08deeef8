package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ppls.cluster.Topics;
import io.ppls.testing.Http;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Topology;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The workers' defaults on three nodes. */
class ClusterIT {
  @Test
  void topicsGetThreeReplicasAndARollingRestartCostsNoResultAndNoWork(@TempDir Path folder)
      throws Exception {
    try (ThreeNodes cluster = new ThreeNodes(folder);
        FaultRun run = new FaultRun(cluster.bootstrapServers(), folder);
        Admin admin = run.kafka.clients().admin()) {
      Topics topics = run.kafka.topics();
      JavaProcess worker = run.startWorker();
      FaultRun.awaitMetric(worker, "ppls_ready", ready -> ready == 1);
      run.send("gated-long");
      worker.awaitOutput("(At the gate)");

      List<String> made = new ArrayList<>(topics.required());
      cluster.restartInTurn(
          () -> run.sendLoad(300), () -> made.add(createOnTwoNodes(cluster.bootstrapServers())));

      run.openGate();
      assertThat(admin.describeTopics(made).allTopicNames().get().values())
          .flatExtracting(TopicDescription::partitions)
          .allMatch(partition -> partition.replicas().size() == 3);
      assertThat(worker.output()).doesNotContain("too few replicas");
      admin
          .incrementalAlterConfigs(
              Map.of(
                  new ConfigResource(ConfigResource.Type.TOPIC, topics.metrics()),
                  List.of(
                      new AlterConfigOp(
                          new ConfigEntry("min.insync.replicas", "1"), AlterConfigOp.OpType.SET)),
                  new ConfigResource(ConfigResource.Type.TOPIC, topics.results()),
                  List.of(
                      new AlterConfigOp(
                          new ConfigEntry("cleanup.policy", "compact,delete"),
                          AlterConfigOp.OpType.SET))))
          .all()
          .get();
      FaultRun.awaitMetric(worker, "ppls_topics_unsafe", count -> count == 2);
      assertThat(worker.output())
          .contains("too few replicas", topics.metrics())
          .containsPattern("are compacted.*" + topics.results());
      assertThat(Guarantee.broken(run.finish())).isEmpty();
      assertThat(run.starts("gated-long")).isEqualTo(1);

      Topology thin = new Topology(cluster.bootstrapServers());
      thin.set("topic.replicas=1");
      try (Worker warned = Worker.start(thin.settings())) {
        await()
            .atMost(PATIENCE)
            .until(() -> Http.metric(warned.httpPort(), "ppls_topics_unsafe") == 4);
      }
    }
  }

  private static String createOnTwoNodes(String servers) {
    Topology late = new Topology(servers);
    try (Admin admin = late.clients().admin()) {
      await().atMost(PATIENCE).until(() -> admin.describeCluster().nodes().get().size() == 2);
      late.topics().createMissing(admin, List.of(late.topics().jobs()));
    }
    return late.topics().jobs();
  }
}
