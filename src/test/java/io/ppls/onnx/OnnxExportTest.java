package io.ppls.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.cli.Run;
import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.KernelMap;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Stage;
import io.ppls.model.Sum;
import io.ppls.penalty.Metric;
import io.ppls.plain.Dense;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictor;
import io.ppls.preprocessing.StepType;
import io.ppls.records.CalibrationRecords;
import io.ppls.testing.ModelKinds;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the exported files in ONNX Runtime. */
class OnnxExportTest {
  private static final OrtEnvironment RUNTIME = OrtEnvironment.getEnvironment();
  private final Sample sample = Sample.random(1, 30, 4, 2);

  @ParameterizedTest
  @MethodSource("io.ppls.testing.ModelKinds#inClosedForm")
  void agreesWithPredict(Supplier<FitResult> fit) throws OrtException {
    FitResult result = fit.get();
    double[][] rows = ModelKinds.trialRows(result);
    double[][] expected = Ppls.predict(result, result.getModel().getPredictors(), rows);

    assertThat(expected[0]).doesNotContain(Double.NaN);
    assertAgrees(run(new PplsModel(result).toOnnx(), rows, rows[0].length), expected);
  }

  @Test
  void thoseModelsHaveEveryKindOfStage() {
    assertThat(
            ModelKinds.inClosedForm()
                .flatMap(
                    kind ->
                        CalibrationRecords.read(kind.getPayload().get())
                            .model()
                            .regressions()
                            .stream())
                .flatMap(regression -> regression.features().stages().stream())
                .<Class<?>>map(Stage::getClass))
        .contains(Stage.class.getPermittedSubclasses());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 255, 256, 257, 1000})
  void takesAnyNumberOfRowsWholeOrInBlocks(int count) throws OrtException, IOException {
    double[][] rows = Dense.matrix(count, 4, (i, j) -> 5 * Math.sin(i + 7.0 * j));
    for (String basis : List.of("LINEAR", "SPLINE")) {
      Calibration calibration =
          CalibrationRecords.read(sample.fit("'basis': {'type': '" + basis + "'}"));
      List<NodeProto> nodes =
          ModelProto.parseFrom(OnnxExport.of(calibration)).getGraph().getNodeList();

      assertThat(nodes.stream().anyMatch(node -> node.getOpType().equals("Scan")))
          .isEqualTo(basis.equals("SPLINE"));
      assertAgrees(calibration, rows);
    }
  }

  @Test
  void aRowIsNanIfAnUnusedInputIsMissingOrOneResponseOverflows() throws OrtException {
    Model model =
        Pipeline.EMPTY
            .plus(new Stage.Select(new int[] {3, 1}))
            .then(new Linear(new double[] {1, 2}, new double[][] {{1, 2}, {1e300, 4}}));
    double[][] rows = {{1, 2, 3, 4}, {Double.NaN, 2, 3, 4}, {1, 2, 3, 1e100}};

    assertAgrees(
        run(OnnxExport.of(with(model)), rows, 4),
        new double[][] {{9, 4e300}, {Double.NaN, Double.NaN}, {Double.NaN, Double.NaN}});
  }

  @Test
  void aScaleThatRoundsToOneAsAFloatStillCounts() throws OrtException {
    KernelMap kernel =
        new KernelMap(
            new KernelFunction.Plain(),
            new double[] {2},
            new Metric(new double[] {1 + 2e-8}, null),
            new double[][] {{3}});
    Model model =
        new Pipeline(List.of(new Stage.Select(new int[] {0}), new Stage.Kernel(kernel)))
            .then(new Linear(new double[2], new double[][] {{1}, {2}}));

    assertAgrees(with(model), new double[][] {{5, 0, 0, 0}});
  }

  @Test
  void hugeCoefficientsOfEqualSimilaritiesCancel() throws OrtException {
    KernelMap kernel =
        new KernelMap(
            new KernelFunction.Gaussian(0.01),
            new double[4],
            new Metric(null, null),
            Dense.matrix(512, 4, (i, j) -> j));
    double[][] coefficients =
        Dense.matrix(2, 512, (r, i) -> (i < 256 ? 1e7 : -1e7) * (2 + Math.sin(i % 256)));
    Model model =
        Pipeline.EMPTY
            .plus(new Stage.Kernel(kernel))
            .then(new Linear(new double[] {1, 2}, coefficients));

    assertAgrees(
        run(OnnxExport.of(with(model)), new double[][] {{1, 1, 1, 1}}, 4), new double[][] {{1, 2}});
  }

  @Test
  void theSplinesOfAConstantIgnoreItsRounding() throws OrtException {
    Spline constant =
        Spline.even(1e9, 1e9, new Spline.Shape(4, 3, Spline.Tails.LINEAR, Spline.Spacing.EVEN));
    Model model =
        Pipeline.EMPTY
            .plus(new Stage.Select(new int[] {0}))
            .plus(new Stage.Expand(new Terms(1, List.of(constant), List.of())))
            .then(new Linear(new double[2], Dense.matrix(2, 4, (r, k) -> k)));

    assertAgrees(with(model), new double[][] {{Math.nextUp(1e9), 0, 0, 0}, {1e9 + 1, 0, 0, 0}});
  }

  @Test
  void aFileForManyWavelengthsHasNoSquareMatrix() throws OrtException {
    Sample wide = Sample.spectra(1, 12, 2000, 0.003);
    Calibration calibration =
        CalibrationRecords.read(
            wide.fit(
                "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [1e8]}, 'scale': true, 'validation': {'folds': 2},"
                    + " 'preprocessing': [{'type': 'DETREND'}, {'type': 'SAVITZKY_GOLAY', 'window': 51, 'derivative': 1}]"));

    assertThat(OnnxExport.of(calibration).length).isLessThan(1_000_000);
    assertAgrees(calibration, wide.x());
  }

  @Test
  void theMetadataKeepAnyName() throws OrtException, IOException {
    List<String> predictors = List.of("a,b", "say \"c\"", "波长\\\n", "x");
    FitResult result = sample.fit("");
    result.getModel().setPredictors(predictors);

    try (OrtSession session = RUNTIME.createSession(new PplsModel(result).toOnnx())) {
      Map<String, String> metadata = session.getMetadata().getCustomMetadata();
      assertThat(new ObjectMapper().readValue(metadata.get("predictors"), String[].class))
          .containsExactlyElementsOf(predictors);
      assertThat(metadata.get("responses")).isEqualTo("[\"y0\",\"y1\"]");
    }
  }

  @Test
  void refusesTheIterativeBaselineAndCategoriesByName() {
    FitResult baseline = sample.fit(ModelKinds.step(StepType.ALS_BASELINE));
    Model blend =
        new Sum(
            List.of("plain", "with baseline"),
            List.of(
                CalibrationRecords.read(sample.fit("")).model(),
                CalibrationRecords.read(baseline).model()),
            new double[0][]);

    assertThatIllegalArgumentException()
        .isThrownBy(new PplsModel(baseline)::toOnnx)
        .withMessageContainingAll("'als'", "Fit again with 'detrend'");
    assertThatThrownBy(() -> OnnxExport.of(with(blend)))
        .hasMessageContainingAll("member 'with baseline'", "'als'");
    assertThat(ModelKinds.released(2))
        .allSatisfy(
            kind ->
                assertThatIllegalArgumentException()
                    .isThrownBy(new PplsModel(kind.getPayload().get())::toOnnx)
                    .withMessageContainingAll("categories: 'c0'", "Fit again without them"));
  }

  @Test
  void theCommandWritesTheFileOrSaysWhyNot(@TempDir Path folder) throws IOException {
    FitResult result = sample.fit("");
    Path model = folder.resolve("model.avro");
    Path file = folder.resolve("model.onnx");
    Ppls.writeModel(result, model);

    assertThat(Run.of("export", model, "onnx", "-o", file).succeeded().out()).isEmpty();
    assertRefused("Add -o", "export", model, "onnx");
    assertRefused("overwrite an input", "export", model, "onnx", "-o", model);
    assertRefused("folder is missing", "export", model, "onnx", "-o", folder.resolve("no/such"));
    Ppls.writeModel(sample.fit(ModelKinds.step(StepType.ALS_BASELINE)), model);
    assertRefused("'als'", "export", model, "onnx", "-o", file);
    assertThat(Files.readAllBytes(file)).isEqualTo(new PplsModel(result).toOnnx());
  }

  private static void assertRefused(String reason, Object... command) {
    Run run = Run.of(command);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(reason);
  }

  /** A calibration with the sample's variables, and another model. */
  private Calibration with(Model model) {
    Calibration fitted = CalibrationRecords.read(sample.fit(""));
    return new Calibration(
        fitted.variables(),
        model,
        fitted.domains(),
        fitted.intervals(),
        fitted.jackknife(),
        fitted.correction());
  }

  private static void assertAgrees(Calibration calibration, double[][] rows) throws OrtException {
    assertAgrees(
        run(OnnxExport.of(calibration), rows, calibration.variables().predictors().size()),
        Arrays.stream(rows).map(new Predictor(calibration)::predict).toArray(double[][]::new));
  }

  /** The tolerance is absolute up to a prediction of 1, and relative above. */
  private static void assertAgrees(double[][] actual, double[][] expected) {
    assertThat(actual.length).isEqualTo(expected.length);
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).hasSameSizeAs(expected[i]);
      for (int r = 0; r < expected[i].length; r++) {
        if (Double.isNaN(expected[i][r])) {
          assertThat(actual[i][r]).as("row %d", i).isNaN();
        } else {
          assertThat(actual[i][r])
              .as("row %d", i)
              .isCloseTo(expected[i][r], within(1e-9 * Math.max(1, Math.abs(expected[i][r]))));
        }
      }
    }
  }

  private static double[][] run(byte[] file, double[][] rows, int width) throws OrtException {
    DoubleBuffer values =
        DoubleBuffer.wrap(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    try (OrtSession session = RUNTIME.createSession(file);
        OnnxTensor x = OnnxTensor.createTensor(RUNTIME, values, new long[] {rows.length, width});
        OrtSession.Result outputs = session.run(Map.of("x", x))) {
      return (double[][]) outputs.get("y").orElseThrow().getValue();
    }
  }
}
