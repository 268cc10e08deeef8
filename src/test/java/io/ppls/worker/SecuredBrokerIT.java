package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.Status;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.cli.Main;
import io.ppls.client.Delivery;
import io.ppls.client.JobSender;
import io.ppls.client.ResultFinder;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Setting;
import io.ppls.testing.Certificate;
import io.ppls.testing.Http;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Jobs;
import io.ppls.testing.NamePolicy;
import io.ppls.testing.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real broker with TLS, SASL and ACLs, and a user who may not create topics. */
class SecuredBrokerIT {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";
  private static final String PASSWORD = "fitter-secret";

  @Test
  void everyClientLogsInAndTheWorkerWaitsForItsTopics(@TempDir Path folder) throws IOException {
    Certificate certificate = Certificate.create(folder);
    int port = EmbeddedBroker.freePort();
    int securePort = EmbeddedBroker.freePort();
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(
            port, folder.resolve("data"), secured(port, securePort, certificate))) {
      Topology operator = new Topology(broker.bootstrapServers());
      grantOnlyWhatIsDocumented(operator);
      String[] login = {
        "kafka.bootstrap.servers=127.0.0.1:" + securePort,
        "kafka.security.protocol=SASL_SSL",
        "kafka.sasl.mechanism=PLAIN",
        "kafka.sasl.jaas.config=" + LOGIN + "username=\"fitter\" password=\"" + PASSWORD + "\";",
        "kafka.ssl.truststore.location=" + certificate.store(),
        "kafka.ssl.truststore.password=" + Certificate.PASSWORD,
        "log.level=debug"
      };
      List<String> arguments =
          Stream.concat(Stream.of("worker"), operator.flags(login).stream()).toList();
      try (JavaProcess worker = new JavaProcess(Main.class, List.of(), arguments)) {
        int httpPort = Integer.parseInt(worker.awaitOutput("are on port (\\d+)"));
        await()
            .atMost(PATIENCE)
            .untilAsserted(
                () -> assertThat(Http.get(httpPort, "/ready").body()).contains("may not create"));
        operator.createTopics();

        try (JobSender sender = new JobSender(operator.settings(login));
            ResultFinder finder = new ResultFinder(operator.settings(login))) {
          assertThat(
                  finder
                      .awaitLast(
                          sender
                              .send(Jobs.quick("secured"), new Delivery(0, true))
                              .receipt()
                              .jobId(),
                          PATIENCE)
                      .orElseThrow()
                      .getStatus())
              .isEqualTo(Status.SUCCEEDED);
        }
        await()
            .atMost(PATIENCE)
            .during(Duration.ofSeconds(2))
            .until(() -> Http.get(httpPort, "/ready").status() == 200);
        assertThat(worker.terminate()).isZero();
        assertThat(worker.output())
            .contains("SASL_SSL", "jobs cannot be cancelled", "'secured' started")
            .doesNotContain(PASSWORD, Certificate.PASSWORD);
      }

      assertThatThrownBy(() -> new JobSender(operator.settings("topic.prefix=refused")))
          .hasMessageContaining("names must start with the team's");
      login[3] = login[3].replace(PASSWORD, "wrong");
      assertThatThrownBy(() -> new JobSender(operator.settings(login)))
          .isInstanceOf(SaslAuthenticationException.class);
    }
  }

  private static void grantOnlyWhatIsDocumented(Topology operator) {
    String prefix = operator.settings().text(Setting.TOPIC_PREFIX) + ".";
    BiFunction<ResourceType, AclOperation, AclBinding> allow =
        (type, operation) ->
            new AclBinding(
                new ResourcePattern(type, prefix, PatternType.PREFIXED),
                new AccessControlEntry("User:fitter", "*", operation, AclPermissionType.ALLOW));
    try (Admin admin = operator.clients().admin()) {
      Futures.get(
          admin
              .createAcls(
                  List.of(
                      allow.apply(ResourceType.TOPIC, AclOperation.READ),
                      allow.apply(ResourceType.TOPIC, AclOperation.WRITE),
                      allow.apply(ResourceType.GROUP, AclOperation.READ),
                      allow.apply(ResourceType.TRANSACTIONAL_ID, AclOperation.WRITE)))
              .all());
    }
  }

  private static Map<String, String> secured(int port, int securePort, Certificate certificate) {
    return Map.of(
        "listeners",
        String.format(
            "PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d,SASL_SSL://127.0.0.1:%d",
            port, port + 1, securePort),
        "listener.security.protocol.map",
        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
        "sasl.enabled.mechanisms",
        "PLAIN",
        "listener.name.sasl_ssl.plain.sasl.jaas.config",
        LOGIN + "user_fitter=\"" + PASSWORD + "\";",
        "ssl.keystore.location",
        certificate.store().toString(),
        "ssl.keystore.password",
        Certificate.PASSWORD,
        "authorizer.class.name",
        "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "create.topic.policy.class.name",
        NamePolicy.class.getName(),
        "super.users",
        "User:ANONYMOUS");
  }
}
