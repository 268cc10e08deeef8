package io.ppls.onnx;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorShapeProto;
import ai.onnx.proto.OnnxMl.TypeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import com.google.protobuf.ByteString;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Collects the nodes and constants of a graph with one input and one output. Equal constants and
 * equal nodes are stored once, so the members of a blend share what they have in common.
 */
final class Graph {
  /** Protocol Buffers cannot hold more than 2 GiB. This leaves room for the nodes. */
  private static final long MOST_BYTES = 2_000_000_000L;

  private final GraphProto.Builder proto = GraphProto.newBuilder();
  private final Map<TensorProto, String> constants = new HashMap<>();
  private final Map<NodeProto, String> nodes = new HashMap<>();
  private long constantBytes;
  private long columnsComputed;

  /** The name starts those of all its values, which keeps them apart from another graph's. */
  Graph(String name) {
    proto.setName(name);
  }

  static AttributeProto attribute(String name, long value) {
    return AttributeProto.newBuilder()
        .setName(name)
        .setType(AttributeProto.AttributeType.INT)
        .setI(value)
        .build();
  }

  static AttributeProto attribute(String name, GraphProto value) {
    return AttributeProto.newBuilder()
        .setName(name)
        .setType(AttributeProto.AttributeType.GRAPH)
        .setG(value)
        .build();
  }

  Tensor input(String name, int columns) {
    proto.addInput(matrixType(name, columns));
    return new Tensor(this, name, columns);
  }

  Tensor constant(double value) {
    return doubles(new double[][] {{value}}, List.of());
  }

  Tensor constant(double[] vector) {
    return doubles(new double[][] {vector}, List.of((long) vector.length));
  }

  Tensor constant(double[][] matrix) {
    return doubles(matrix, List.of((long) matrix.length, (long) matrix[0].length));
  }

  /** A vector of positions or sizes. */
  Tensor integers(int... values) {
    TensorProto.Builder tensor =
        TensorProto.newBuilder()
            .setDataType(TensorProto.DataType.INT64_VALUE)
            .addDims(values.length);
    Arrays.stream(values).forEach(tensor::addInt64Data);
    return stored(tensor.build(), values.length);
  }

  /** Applies a standard operator, whose result has the given number of columns. */
  Tensor node(String operator, int columns, List<Tensor> inputs, AttributeProto... attributes) {
    NodeProto node =
        NodeProto.newBuilder()
            .setOpType(operator)
            .addAllInput(inputs.stream().map(Tensor::name).toList())
            .addAllAttribute(List.of(attributes))
            .build();
    String name = nodes.get(node);
    if (name == null) {
      name = nextName();
      nodes.put(node, name);
      proto.addNode(node.toBuilder().addOutput(name));
      columnsComputed += columns;
    }
    return new Tensor(this, name, columns);
  }

  /** The columns of all nodes' results together: a measure of the memory that each row needs. */
  long columnsComputed() {
    return columnsComputed;
  }

  GraphProto finish(String outputName, Tensor output) {
    return proto
        .addNode(
            NodeProto.newBuilder()
                .setOpType("Identity")
                .addInput(output.name())
                .addOutput(outputName))
        .addOutput(matrixType(outputName, output.columns()))
        .build();
  }

  private Tensor doubles(double[][] rows, List<Long> shape) {
    long size = (long) Double.BYTES * rows.length * rows[0].length;
    requireRoomFor(size);
    ByteBuffer bytes = ByteBuffer.allocate((int) size).order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(rows).forEach(bytes.asDoubleBuffer()::put);
    return stored(
        TensorProto.newBuilder()
            .setDataType(TensorProto.DataType.DOUBLE_VALUE)
            .addAllDims(shape)
            .setRawData(ByteString.copyFrom(bytes))
            .build(),
        rows[0].length);
  }

  private Tensor stored(TensorProto constant, int columns) {
    String name = constants.get(constant);
    if (name == null) {
      name = nextName();
      constants.put(constant, name);
      proto.addInitializer(constant.toBuilder().setName(name));
      constantBytes += constant.getSerializedSize();
    }
    return new Tensor(this, name, columns);
  }

  private void requireRoomFor(long bytes) {
    if (constantBytes + bytes > MOST_BYTES) {
      throw new JobException(
          ErrorCode.INVALID_MODEL,
          "The model needs more than the 2 GB that an ONNX file can hold. Fit it without a kernel, or on fewer rows.");
    }
  }

  private String nextName() {
    return proto.getName() + (constants.size() + nodes.size());
  }

  private ValueInfoProto matrixType(String name, int columns) {
    TensorShapeProto.Builder shape = TensorShapeProto.newBuilder();
    shape.addDimBuilder().setDimParam(proto.getName() + "_rows");
    shape.addDimBuilder().setDimValue(columns);
    TypeProto.Tensor.Builder matrix =
        TypeProto.Tensor.newBuilder()
            .setElemType(TensorProto.DataType.DOUBLE_VALUE)
            .setShape(shape);
    return ValueInfoProto.newBuilder()
        .setName(name)
        .setType(TypeProto.newBuilder().setTensorType(matrix))
        .build();
  }
}
