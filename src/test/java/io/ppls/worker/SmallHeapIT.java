package io.ppls.worker;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.avro.FitJob;
import io.ppls.cli.Main;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Jobs;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.specific.SpecificDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The real command, with a heap of 256 MB, against jobs that claim or need far more. */
@ExtendWith(TestKafka.class)
class SmallHeapIT {
  @Test
  void refusesWhatCannotFitAndCarriesOn(Topology kafka) throws IOException {
    // Large enough messages that the broker lets a record through which the worker cannot hold.
    kafka.set("message.max-bytes=100e6");
    FitJob zeros = Jobs.quick("zeros");
    zeros.getData().setPacked(ByteBuffer.allocate(300_000_000));
    byte[] claim = Arrays.copyOf(Codec.jobs().encode(zeros), 15);
    System.arraycopy(new byte[] {-2, -1, -1, -1, 7}, 0, claim, 10, 5);
    kafka.send(Jobs.quick("before"), zeros);
    kafka.send("container", deflated(zeros));
    kafka.send("claim", claim);
    kafka.send(
        Sample.random(1, 30_000, 2, 1).job("kernel", "'basis': {'type': 'GAUSSIAN_KERNEL'}"),
        Sample.random(1, 20, 900, 1).job("splines", "'basis': {'type': 'SPLINE', 'size': 1000}"),
        Jobs.quick("after"));

    List<String> arguments =
        Stream.concat(Stream.of("worker"), kafka.flags("log.format=json").stream()).toList();
    try (JavaProcess worker = new JavaProcess(Main.class, List.of("-Xmx256m"), arguments)) {
      assertThat(kafka.awaitOutcomes(7))
          .isEqualTo(
              Map.of(
                  "before",
                  "SUCCEEDED",
                  kafka.topics().jobs() + "-0@1",
                  "MEMORY_LIMIT",
                  "container",
                  "MEMORY_LIMIT",
                  "claim",
                  "UNDECODABLE",
                  "kernel",
                  "MEMORY_LIMIT",
                  "splines",
                  "MEMORY_LIMIT",
                  "after",
                  "SUCCEEDED"));
      assertThat(worker.terminate()).isZero();
      List<String> jobIds = new ArrayList<>();
      for (String line : worker.output().lines().toList()) {
        jobIds.add(new ObjectMapper().readTree(line).path("mdc").path("jobId").asText());
      }
      assertThat(jobIds).contains("before", "kernel", "after");
    }
  }

  private static byte[] deflated(FitJob job) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<FitJob> writer =
        new DataFileWriter<>(new SpecificDatumWriter<FitJob>(job.getSchema()))) {
      writer.setCodec(CodecFactory.deflateCodec(1)).create(job.getSchema(), bytes).append(job);
    }
    return bytes.toByteArray();
  }
}
