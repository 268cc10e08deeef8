package io.ppls.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.PreprocessingStep;
import io.ppls.cluster.Settings;
import io.ppls.error.JobException;
import io.ppls.job.JobRunner;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.source.UriSource;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded damage to jobs. Each must end in a result or a JobException: no hang, nothing else. */
@Timeout(300)
class MutationTest {
  private static final int ROUNDS = Integer.getInteger("ppls.mutations", 1500);
  private static final List<String> SPECS =
      List.of(
          "",
          "'weightColumn': 'x0', 'categories': ['x1'], 'basis': {'type': 'SPLINE', 'size': 6, 'knots': 'QUANTILES'}",
          "'preprocessing': [{'type': 'ALS_BASELINE'}, {'type': 'EMSC', 'degree': 1}], 'scale': true",
          "'basis': {'type': 'SPLINE', 'size': 6}, 'penalty': {'lambdas': [1, 10], 'weights': [1, 2, 3, 4]}, 'jackknife': true",
          "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'method': 'PCR', 'missing': 'MEAN', 'validation': {'scheme': 'LEAVE_ONE_OUT'}",
          "'method': 'SIMPLS', 'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'window': 3}], 'validation': {'scheme': 'GROUPED', 'column': 'x0'}",
          "'method': 'LEAST_SQUARES', 'penalty': {'type': 'MATRIX', 'lambdas': [1], 'matrix': [[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]}");
  private static final double[] NUMBERS = {
    0, -0.0, 1, -1, 2, 3, 14.62, 1e-39, 1e-300, 1e39, 1e300, Double.NaN, Double.POSITIVE_INFINITY
  };
  private static final int[] COUNTS = {
    Integer.MIN_VALUE, -1, 0, 1, 2, 3, 5, 12, 100, Integer.MAX_VALUE
  };

  private final Random random = new Random(Long.getLong("ppls.seed", 1));
  private final Codec<FitJob> codec = Codec.jobs();
  private final ComputePool pool = new ComputePool(1);
  private final JobRunner runner =
      new JobRunner(pool, new Settings(Map.of("limits.work", "1e9")).limits(), UriSource.NOWHERE);

  @AfterEach
  void closePool() {
    pool.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"single-object", "null", "deflate", "snappy", "zstandard"})
  void damagedBytes(String framing) throws IOException {
    Set<String> outcomes = new HashSet<>();
    for (int round = 0; round < ROUNDS / (framing.equals("single-object") ? 1 : 5); round++) {
      FitJob job = job();
      byte[] bytes =
          framing.equals("single-object") ? codec.encode(job) : CodecTest.container(framing, job);
      for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
        // Mostly where the structure is: the spec at the start, or a container's block at the end.
        int near = random.nextInt(Math.min(bytes.length, random.nextBoolean() ? 100 : 1000));
        int at =
            random.nextInt(4) == 0
                ? random.nextInt(bytes.length)
                : framing.equals("single-object") ? near : bytes.length - 1 - near;
        bytes[at] =
            (byte)
                (random.nextBoolean() ? random.nextInt(256) : bytes[at] ^ (1 << random.nextInt(8)));
      }
      outcomes.add(
          outcome(
              random.nextInt(20) == 0
                  ? Arrays.copyOf(bytes, random.nextInt(bytes.length))
                  : bytes));
    }
    assertThat(outcomes).contains("UNDECODABLE", "SUCCEEDED");
  }

  @Test
  void extremeFieldsAndValues() {
    Set<String> outcomes = new HashSet<>();
    for (int round = 0; round < 3 * ROUNDS; round++) {
      FitJob job = job();
      for (int hits = random.nextInt(3); hits > 0; hits--) {
        mutate(job.getSpec());
      }
      DoubleBuffer values = job.getData().getPacked().asDoubleBuffer();
      double value = NUMBERS[random.nextInt(NUMBERS.length)];
      // One cell, a column, or everything.
      int stride = List.of(1, 6, 6, 72, 72, 72).get(random.nextInt(6));
      for (int at = random.nextInt(stride); round % 2 == 0 && at < values.limit(); at += stride) {
        values.put(at, value);
      }
      outcomes.add(outcome(codec.encode(job)));
    }
    assertThat(outcomes)
        .contains(
            "SUCCEEDED", "INVALID_SPEC", "LIMIT_EXCEEDED", "NUMERICAL_RANGE", "MISSING_VALUE");
  }

  private FitJob job() {
    return Sample.random(1, 12, 4, 2).job("job", SPECS.get(random.nextInt(SPECS.size())));
  }

  private void mutate(IndexedRecord record) {
    Schema.Field field =
        record.getSchema().getFields().get(random.nextInt(record.getSchema().getFields().size()));
    record.put(
        field.pos(),
        value(
            field.schema().isUnion() ? field.schema().getTypes().get(1) : field.schema(),
            record.get(field.pos())));
  }

  private Object value(Schema schema, Object old) {
    return switch (schema.getType()) {
      case BOOLEAN -> random.nextBoolean();
      case INT -> COUNTS[random.nextInt(COUNTS.length)];
      case LONG -> random.nextLong();
      case DOUBLE -> NUMBERS[random.nextInt(NUMBERS.length)];
      case STRING -> List.of("x0", "x1", "y0", "y1", "").get(random.nextInt(5));
      case ENUM ->
          AvroBinary.DATA.createEnum(
              schema.getEnumSymbols().get(random.nextInt(schema.getEnumSymbols().size())), schema);
      case ARRAY ->
          Stream.generate(() -> value(schema.getElementType(), null))
              .limit(random.nextInt(5))
              .toList();
      case MAP -> Map.of(random.nextBoolean() ? "degree" : "", value(schema.getValueType(), null));
      default -> {
        IndexedRecord record =
            (IndexedRecord) (old != null ? old : AvroBinary.DATA.newRecord(null, schema));
        if (record instanceof PreprocessingStep) {
          record.put(0, value(schema.getField("type").schema(), null));
        }
        if (random.nextInt(4) > 0) {
          mutate(record);
        }
        yield record;
      }
    };
  }

  /** A success must also be free of NaN, and predict. */
  private String outcome(byte[] bytes) {
    FitJob job = null;
    FitResult result;
    try {
      Supervisor supervisor = Supervisor.withHeap(150_000_000);
      job = codec.decode(bytes, null, 1 << 20, supervisor);
      result = runner.run(job, supervisor);
    } catch (JobException refusal) {
      return refusal.code().name();
    } catch (RuntimeException escaped) {
      throw new AssertionError(
          "Escaped for " + (job == null ? HexFormat.of().formatHex(bytes) : job.getSpec()),
          escaped);
    }
    FitResult stored = Codec.results().decode(Codec.results().encode(result));
    assertThat(isFinite(stored)).as("all finite for %s", job.getSpec()).isTrue();
    assertThat(Models.predictor(stored).calibration().variables().inputs())
        .as("inputs of %s", job.getSpec())
        .isNotEmpty();
    return "SUCCEEDED";
  }

  private static boolean isFinite(Object value) {
    if (value instanceof IndexedRecord record) {
      return record.getSchema().getFields().stream()
          .allMatch(field -> isFinite(record.get(field.pos())));
    }
    return value instanceof List<?> list
        ? list.stream().allMatch(MutationTest::isFinite)
        : !(value instanceof Double number) || Double.isFinite(number);
  }
}
