package io.ppls.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.ppls.avro.FitResult;
import io.ppls.avro.NamedArrays;
import io.ppls.diagnostics.Domains;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictor;
import io.ppls.spec.Records;
import io.ppls.testing.ModelKinds;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Models in the field {@code stages}, which holds what the fields of formats 1 and 2 cannot. */
class StoredStagesTest {
  private static final Sample SAMPLE = Sample.random(1, 30, 6, 2);
  private static final FitResult RESULT = SAMPLE.fit("");
  private static final Calibration LINEAR = CalibrationRecords.read(RESULT);
  private static final Model DETRENDED =
      fitted("'preprocessing': [{'type': 'DETREND', 'degree': 1}]").model();
  private static final Model SPLINES = fitted("'basis': {'type': 'SPLINE', 'size': 5}").model();
  private static final Model KERNEL = fitted("'basis': {'type': 'GAUSSIAN_KERNEL'}").model();
  private static final Pipeline REVERSAL =
      Pipeline.EMPTY.plus(new Stage.Select(new int[] {5, 4, 3, 2, 1, 0}));
  private static final Pipeline FILLING =
      Pipeline.EMPTY.plus(new Stage.Fill(new double[] {1, 2, 3, 4, 5, 6}));

  /** Has every kind of stage. */
  private static final Model NESTED =
      FILLING.plus(REVERSAL).then(sum(sum(DETRENDED, SPLINES), KERNEL));

  @ParameterizedTest
  @MethodSource("io.ppls.testing.ModelKinds#all")
  void everyKindOfModelPredictsTheSameFromStages(Supplier<FitResult> fit) {
    FitResult result = fit.get();
    Calibration fitted = CalibrationRecords.read(result);
    assertThat(CalibrationRecords.write(fitted).getStages() == null)
        .as("the released fields suffice for all but ranks and classes")
        .isEqualTo(
            StageWriter.write(fitted.model()).stream()
                .map(StoredStage::name)
                .noneMatch(Set.of(StoredStage.RANK, StoredStage.SOFTMAX)::contains));

    // A stage that no release knows sends the whole model to the field, and is then taken out.
    List<StoredStage> stages = new ArrayList<>(StageWriter.write(fitted.model()));
    stages.add(new StoredStage("later"));
    ModelFields.write(stages, result.getModel());
    result.getModel().setStages(result.getModel().getStages().subList(0, stages.size() - 1));

    assertReleasedFieldsAreEmpty(result);
    assertPredictsAs(fitted, result);
  }

  static Stream<Named<Model>> newTrees() {
    Pipeline kernel = KERNEL.regressions().get(0).features();
    Linear ofSimilarities = KERNEL.regressions().get(0).linear();
    return Stream.of(
        Named.of("a selection outside a sum", REVERSAL.then(LINEAR.model())),
        Named.of(
            "a step before a sum",
            DETRENDED.regressions().get(0).features().then(sum(SPLINES, KERNEL))),
        Named.of(
            "a step after a kernel",
            kernel.plus(DETRENDED.regressions().get(0).features()).then(ofSimilarities)),
        Named.of("a member with two selections", sum(REVERSAL.plus(REVERSAL).then(SPLINES))),
        Named.of("members that fill gaps", sum(FILLING.then(SPLINES), FILLING.then(KERNEL))),
        Named.of("a sum in a sum", NESTED));
  }

  @ParameterizedTest
  @MethodSource("newTrees")
  void aNewTreeIsStoredAsStagesAlone(Model model) {
    FitResult result = stored(model);

    assertThat(result.getModel().getStages()).isNotEmpty();
    assertReleasedFieldsAreEmpty(result);
    assertPredictsAs(with(model), result);
    for (Format format : List.of(Format.ONE, Format.TWO)) {
      assertThatThrownBy(() -> Codec.results().encode(result, format))
          .hasMessageContaining("has no stages");
    }
  }

  /** A reader of format 2 would ignore the addition, and predict something else. */
  @Test
  void anAdditionToAReleasedStepDoesNotGoIntoTheReleasedFields() {
    for (List<Double> addition : List.of(List.of(1.0), List.of(1.0, 2.0))) {
      List<StoredStage> stages = new ArrayList<>(StageWriter.write(DETRENDED));
      stages.set(0, stages.get(0).withVector("weights", addition));
      FitResult result = SAMPLE.fit("");
      ModelFields.write(stages, result.getModel());

      assertReleasedFieldsAreEmpty(result);
    }
  }

  @Test
  void anUnknownStageOrArrayAsksForAnUpgrade() {
    for (String name : List.of("fill", "select", "sum", "DETREND", "expand", "kernel", "linear")) {
      assertRefused(
          changed(name, stage -> new StoredStage("later", stage.numbers(), stage.texts())),
          "a stage 'later'",
          "Upgrade");
      assertRefused(
          changed(name, stage -> stage.withNumber("more", 1)),
          "stage '" + name + "' has 'more'",
          "Upgrade");
      assertRefused(
          changed(name, stage -> stage.withTexts("more", List.of("a"))),
          "stage '" + name + "' has 'more'",
          "Upgrade");
    }
    assertRefused(
        changed("expand", stage -> stage.withTexts("extrapolation", List.of("MIRROR"))),
        "'MIRROR'",
        "Upgrade");
  }

  @Test
  void theStagesOfADomainAreCheckedToo() {
    FitResult result = SAMPLE.fit("'basis': {'type': 'GAUSSIAN_KERNEL'}");
    StoredStage step = StageWriter.write(DETRENDED).get(0);

    result.getModel().getDomain().setStages(List.of(step.write()));
    assertThat(
            CalibrationRecords.read(result).domains().principal().orElseThrow().features().stages())
        .hasSize(1);
    result.getModel().getDomain().setStages(List.of(step.withNumber("more", 1).write()));
    assertRefused(result, "has 'more'", "Upgrade");
  }

  @Test
  void everyArrayIsRefusedIfItIsAbsentMisshapenOrNotFinite() {
    for (String name : List.of("fill", "select", "DETREND", "expand", "kernel", "linear")) {
      StoredStage whole =
          StageWriter.write(NESTED).stream()
              .filter(stage -> stage.name().equals(name))
              .findFirst()
              .orElseThrow();
      whole
          .numbers()
          .forEach(
              (key, rows) -> {
                List<Double> first = rows.get(0);
                List<List<Double>> rest = rows.subList(1, rows.size());
                for (List<List<Double>> damaged :
                    List.of(
                        rest,
                        join(rows, List.of(first)),
                        join(List.of(first.subList(1, first.size())), rest),
                        join(List.of(join(first, List.of(1.0))), rest),
                        startingWith(Double.NaN, rows))) {
                  assertRefused(changed(name, stage -> replaced(stage, key, damaged)), "damaged");
                }
              });
    }
  }

  static Stream<Arguments> wrongValues() {
    return Stream.of(
        arguments("select", "columns", 6),
        arguments("select", "columns", 1.5),
        arguments("DETREND", "first", 1),
        arguments("DETREND", "count", 5.5),
        arguments("DETREND", "degree", -1),
        arguments("expand", "size", 5.5),
        arguments("expand", "size", 2e9),
        arguments("expand", "lower", 1e9),
        arguments("kernel", "gamma", -1),
        arguments("kernel", "scales", 0),
        arguments("kernel", "factor", 0));
  }

  @ParameterizedTest
  @MethodSource("wrongValues")
  void aValueThatNoFitGivesIsRefused(String name, String key, double value) {
    assertRefused(
        changed(name, stage -> replaced(stage, key, startingWith(value, stage.rows(key)))),
        "damaged");
  }

  @Test
  void aListThatIsNoWholeTreeIsRefused() {
    FitResult result = stored(NESTED);
    List<NamedArrays> stages = result.getModel().getStages();
    NamedArrays sumOfOne = new StoredStage("sum").withTexts("members", List.of("only")).write();

    for (List<NamedArrays> damaged :
        List.of(
            List.<NamedArrays>of(),
            stages.subList(0, stages.size() - 1),
            join(stages, stages),
            join(Collections.nCopies(100_000, sumOfOne), stages))) {
      result.getModel().setStages(damaged);
      assertRefused(result, "damaged, in its stages");
    }
  }

  /** Both releases require one intercept for each response, unless there are members. */
  private static void assertReleasedFieldsAreEmpty(FitResult result) {
    assertThat(result.getModel().getIntercepts()).isEmpty();
    assertThat(result.getModel().getCoefficients()).isEmpty();
    assertThat(result.getModel().getMembers()).isNull();
  }

  private static void assertPredictsAs(Calibration expected, FitResult result) {
    Predictor before = new Predictor(expected);
    Predictor after = Models.predictor(throughAFile(result));
    int predictors = expected.variables().predictors().size();
    double[][] rows = ModelKinds.trialRows(result);
    for (int i = 0; i < rows.length; i++) {
      double[] inputs = Arrays.copyOf(rows[i], expected.variables().inputs().size());
      Arrays.fill(inputs, predictors, inputs.length, i % 4 - 1);
      assertThat(after.predict(inputs)).containsExactly(before.predict(inputs));
      if (i == 0) {
        assertThat(after.predict(inputs)).doesNotContain(Double.NaN);
      }
    }
  }

  private static void assertRefused(FitResult result, String... words) {
    assertThatThrownBy(() -> CalibrationRecords.read(result))
        .isInstanceOfSatisfying(
            JobException.class,
            refusal -> assertThat(refusal.code()).isEqualTo(ErrorCode.INVALID_MODEL))
        .hasMessageContainingAll(words);
  }

  /** The nested model, with a change to each stage of that name. */
  private static FitResult changed(String name, UnaryOperator<StoredStage> change) {
    FitResult result = stored(NESTED);
    result
        .getModel()
        .setStages(
            StageWriter.write(NESTED).stream()
                .map(stage -> stage.name().equals(name) ? change.apply(stage) : stage)
                .map(StoredStage::write)
                .toList());
    return result;
  }

  private static StoredStage replaced(StoredStage stage, String key, List<List<Double>> rows) {
    Map<String, List<List<Double>>> numbers = new TreeMap<>(stage.numbers());
    numbers.remove(key);
    return new StoredStage(stage.name(), numbers, stage.texts()).withMatrix(key, rows);
  }

  private static List<List<Double>> startingWith(double value, List<List<Double>> rows) {
    List<Double> first = join(List.of(value), rows.get(0).subList(1, rows.get(0).size()));
    return join(List.of(first), rows.subList(1, rows.size()));
  }

  private static FitResult stored(Model model) {
    FitResult result = Records.copy(RESULT);
    result.setModel(CalibrationRecords.write(with(model)));
    return result;
  }

  private static FitResult throughAFile(FitResult result) {
    return Codec.results().decode(Codec.results().encodeAsContainer(result));
  }

  private static Calibration with(Model model) {
    return new Calibration(
        LINEAR.variables(),
        model,
        new Domains(Optional.empty(), Optional.empty()),
        Optional.empty(),
        Optional.empty(),
        Optional.empty());
  }

  private static Calibration fitted(String fields) {
    return CalibrationRecords.read(SAMPLE.fit(fields));
  }

  private static Model sum(Model... members) {
    return new Sum(
        Collections.nCopies(members.length, "member"), List.of(members), new double[0][]);
  }

  private static <T> List<T> join(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
