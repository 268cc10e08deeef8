package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.data.KennardStone;
import io.ppls.linalg.Vectors;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainKennardStone;
import io.ppls.records.ResultReader;
import io.ppls.table.Table;
import io.ppls.testing.ModelKinds;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SelectCommandTest {
  private static final int WIDTH = 120;
  private static final List<String> AXIS =
      IntStream.range(0, WIDTH).mapToObj(j -> "nm" + (1100 + 4 * j)).toList();

  @TempDir Path folder;
  private final Random random = new Random(1);

  @Test
  void withoutAModelThePicksSpanTheSpectraWhateverStandsBesideThem() throws IOException {
    double[][] scans = new double[60][];
    Arrays.setAll(scans, i -> scan(amounts(), 0));
    Run run = Run.of("select", write(scans), "--count", 12).succeeded();

    assertThat(run.out()).startsWith("id,row,distance\nS");
    assertThat(picks(run)).isEqualTo(PlainKennardStone.picks(scans, 12));
    assertThat(run.err()).contains("Set aside", "'lab'").doesNotContain("failed");
    assertThat(Ppls.select(new PplsModel.Samples(AXIS, scans), 12)).isEqualTo(picks(run));
  }

  @Test
  void amongManyRowsTheFirstPairIsStillTheWidest() {
    double[][] rows = Dense.matrix(1500, 3, (i, j) -> random.nextGaussian());

    assertThat(KennardStone.ranked(rows, 8).stream().map(KennardStone.Pick::row).toList())
        .isEqualTo(PlainKennardStone.picks(rows, 8));
  }

  @Test
  void aTableIsScaledAndSaysWhichColumnsCounted() throws IOException {
    Path file = folder.resolve("table.csv");
    Files.writeString(file, "a,b,y\n0.5,0,9\n0.1,500,NA\n0.9,510,1\n0.5,1000,90000\n0.5,400,2\n");
    Run run = Run.of("select", file, "--count", 9, "--exclude", "y").succeeded();

    assertThat(run.out().lines().map(line -> line.split(",", -1)[0]))
        .containsExactly("row", "2", "3", "1", "4", "5");
    assertThat(run.err()).contains("compared by 'a', 'b'.", "Only 5 rows");
    assertThat(Run.of("select", file, "--count", 0).err()).contains("1 row or more");
    assertThat(Run.of("select", file, "--count", 1, "--exclude", "z").err())
        .contains("matches no column");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--scale", "--preprocess=snv", "--basis=GAUSSIAN_KERNEL"})
  void withAModelThePicksAreOfTheNewKindAndNoSampleComesTwice(String flag) throws IOException {
    Path model = model(flag);
    double[][] scans = new double[148][];
    Arrays.setAll(scans, i -> scan(amounts(), 0));
    for (int sample = 0; sample < 16; sample++) {
      double[] amounts = amounts();
      for (int repeat = 0; repeat < 3; repeat++) {
        scans[100 + 3 * sample + repeat] = scan(amounts, 0.03 + 0.004 * sample);
      }
    }
    Run run = Run.of("select", write(scans), "--count", 6, "--model", model).succeeded();
    List<Integer> many = picks(Run.of("select", write(scans), "--count", 40, "--model", model));

    assertThat(run.out()).startsWith("id,row,novelty,distance\n");
    assertThat(run.err()).isEmpty();
    assertThat(many).filteredOn(row -> row >= 100).hasSizeGreaterThan(9);
    assertThat(picks(run)).hasSize(6).allMatch(row -> row >= 100);
    assertThat(many.stream().filter(row -> row >= 100).map(row -> (row - 100) / 3))
        .doesNotHaveDuplicates();
    PplsModel api = new PplsModel(Ppls.readModel(model));
    PplsModel.Samples samples = new PplsModel.Samples(AXIS, scans);
    assertThat(api.select(samples, 6)).isEqualTo(picks(run));
    assertThat(Double.valueOf(run.out().lines().toList().get(1).split(",", -1)[2]))
        .isCloseTo(
            api.predict(samples, 0.9).get(picks(run).get(0)).novelty(), withinPercentage(1e-6));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void failedScansAreNamedAndNotPicked(boolean withModel) throws IOException {
    List<Object> flags = withModel ? List.of("--model", model("--scale")) : List.of();
    double[][] scans = new double[100][];
    Arrays.setAll(scans, i -> scan(amounts(), 0));
    Arrays.fill(scans[0], 0.5);
    scans[1][7] = Double.NaN;
    // The next two pairs each fail in one way: a hot pixel, and another unit.
    scans[2][40] += 1;
    scans[3][40] += 1;
    scans[4] = Vectors.times(100, scans[4]);
    scans[5] = Vectors.times(100, scans[5]);
    Arrays.setAll(scans[6], j -> scans[6][j] + 0.3 * Math.sin(j / 4.0));
    Run run = Run.of("select", write(scans), "--count", 20, flags).succeeded();

    assertThat(picks(run)).hasSize(20).allMatch(row -> row > 6);
    assertThat(run.err())
        .contains("looks failed in rows 1 ('S0'), 2 ('S1')", "7 ('S6'). No such row");
  }

  @Test
  void rowsWithOneLabelAreOneSampleHoweverTheyDiffer() throws IOException {
    Path model = model("--scale");
    double[][] scans = new double[20][];
    Arrays.setAll(scans, i -> scan(amounts(), i < 2 ? 0.03 * (i + 1) : 0));
    Path file = write(scans);
    Run apart = Run.of("select", file, "--count", 2, "--model", model);
    Files.writeString(file, Files.readString(file).replace("\nS1,", "\nS0,"));

    assertThat(picks(apart)).containsExactly(1, 0);
    assertThat(picks(Run.of("select", file, "--count", 2, "--model", model)))
        .startsWith(1)
        .doesNotContain(0);
  }

  @Test
  void aLevelThatTheModelNeverSawComesFirst() {
    Sample sample = Sample.random(1, 60, 4, 1);
    PplsModel model = new PplsModel(sample.withCategory(i -> i % 2).fit("'scale': true"));
    Table table = sample.withCategory(i -> i == 17 ? 2 : i % 2).table();

    assertThat(model.select(new PplsModel.Samples(table.columns(), table.rows()), 1))
        .containsExactly(17);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theModelsOfTheReleasesSelectToo(int format) {
    ModelKinds.released(format)
        .map(kind -> kind.getPayload().get())
        .forEach(
            result -> {
              double[][] rows = Arrays.copyOf(ModelKinds.trialRows(result), 20);
              Map<String, List<@Nullable String>> texts = new HashMap<>();
              ResultReader.read(result)
                  .calibration()
                  .variables()
                  .categories()
                  .forEach(of -> texts.put(of.name(), Collections.nCopies(20, of.levels().get(0))));
              assertThat(
                      new PplsModel(result)
                          .select(
                              new PplsModel.Samples(result.getModel().getPredictors(), rows, texts),
                              3))
                  .hasSize(3)
                  .doesNotHaveDuplicates();
            });
  }

  private double[] amounts() {
    return Dense.vector(4, k -> random.nextGaussian());
  }

  /** A mixture of four bands on a broad one, and as much of a fifth as {@code stranger} says. */
  private double[] scan(double[] amounts, double stranger) {
    return Dense.vector(
        WIDTH,
        j ->
            1
                + band(j, 60, 40)
                + 0.05 * Dense.dot(amounts, Dense.vector(4, k -> band(j, 15 + 22 * k, 9)))
                + stranger * band(j, 105, 6)
                + 0.001 * random.nextGaussian());
  }

  private static double band(int column, int centre, double width) {
    return Math.exp(-Math.pow((column - centre) / width, 2));
  }

  private Path model(String flag) throws IOException {
    double[][] scans = new double[80][];
    Arrays.setAll(scans, i -> scan(amounts(), 0));
    Path model = folder.resolve("model.avro");
    Run.of("fit", write(scans), "-y", "lab", flag, "-o", model).succeeded();
    return model;
  }

  /** The laboratory's values are far larger than the spectra's. */
  private Path write(double[][] scans) throws IOException {
    StringBuilder text = new StringBuilder("id,lab," + String.join(",", AXIS) + "\n");
    for (int i = 0; i < scans.length; i++) {
      double[] scan = scans[i];
      text.append("S" + i + "," + 1e3 * (scan[15] - 2 * scan[37] + scan[59] + 3 * scan[81]));
      Arrays.stream(scan).forEach(value -> text.append(',').append(value));
      text.append('\n');
    }
    return Files.writeString(folder.resolve("scans.csv"), text);
  }

  private static List<Integer> picks(Run run) {
    return run.out()
        .lines()
        .skip(1)
        .map(line -> Integer.parseInt(line.split(",", -1)[1]) - 1)
        .toList();
  }
}
