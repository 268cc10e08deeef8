package io.ppls.onnx;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.OperatorSetIdProto;
import ai.onnx.proto.OnnxMl.StringStringEntryProto;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.model.Model;
import io.ppls.model.Stage;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.records.Version;
import java.util.List;
import java.util.stream.Collectors;

/** Writes a calibration as an ONNX model, from raw predictors x to predictions y. */
public final class OnnxExport {
  /** The versions of ONNX 1.8. They have all that is needed, and older runtimes can read them. */
  private static final int OPERATOR_SET = 13;

  private static final int IR_VERSION = 7;

  /** A graph takes its rows in blocks if it computes more columns than this for each input. */
  private static final int MOST_COLUMNS_PER_INPUT = 16;

  private OnnxExport() {}

  /** Returns the content of the file. Throws a JobException that names what it cannot express. */
  public static byte[] of(Calibration calibration) {
    Variables variables = calibration.variables();
    requireNoCategories(variables.categoryNames());
    return ModelProto.newBuilder()
        .setIrVersion(IR_VERSION)
        .addOpsetImport(OperatorSetIdProto.newBuilder().setDomain("").setVersion(OPERATOR_SET))
        .setProducerName("ppls")
        .setProducerVersion(Version.CURRENT)
        .setDocString(
            "x is rows by predictors, before any preprocessing, and y is rows by responses. The metadata name both.")
        .addMetadataProps(names("predictors", variables.predictors()))
        .addMetadataProps(names("responses", variables.responses()))
        .addAllMetadataProps(
            variables.classes().stream()
                .map(classes -> names("classes", classes.labels()))
                .toList())
        .setGraph(graph(calibration.model(), variables.predictors().size()))
        .build()
        .toByteArray();
  }

  private static GraphProto graph(Model model, int predictors) {
    Graph main = new Graph("ppls");
    Tensor x = main.input("x", predictors);
    Graph block = new Graph("block");
    Tensor ofBlock = predictions(model, block.input("block_x", predictors));
    return main.finish(
        "y",
        block.columnsComputed() > (long) MOST_COLUMNS_PER_INPUT * predictors
            ? RowBlocks.map(x, block.finish("block_y", ofBlock), ofBlock.columns())
            : predictions(model, x));
  }

  /**
   * As in {@link io.ppls.prediction.Predictor}, all responses of a row are NaN if one of them is
   * not finite, or if an input is not, even one that the model does not use.
   */
  private static Tensor predictions(Model model, Tensor x) {
    double[] fillValues = model.sharedPreprocessing().fillValues();
    Tensor filled =
        fillValues.length == 0 ? x : new Stage.Fill(fillValues).accept(new ModelNodes(x)).rows();
    Tensor y = model.accept(new ModelNodes(filled));
    return y.plus(filled.nanUnlessFinite().rowSums()).plus(y.nanUnlessFinite().rowSums());
  }

  private static void requireNoCategories(List<String> categories) {
    if (!categories.isEmpty()) {
      throw new JobException(
          ErrorCode.INVALID_MODEL,
          "The export to ONNX takes numbers only, but the model has categories: %s. Fit again without them, or with a column of 0 and 1 for each level, or use 'ppls predict'.",
          categories.stream().map(Names::quote).collect(Collectors.joining(", ")));
    }
  }

  private static StringStringEntryProto names(String key, List<String> names) {
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    names.forEach(json::add);
    return StringStringEntryProto.newBuilder().setKey(key).setValue(json.toString()).build();
  }
}
