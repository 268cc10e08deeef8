package io.ppls.onnx;

import static io.ppls.onnx.Graph.attribute;

import ai.onnx.proto.OnnxMl.TensorProto;
import java.util.List;
import java.util.stream.Stream;

/**
 * A value in a graph, usually [row][column]. Each method adds the nodes that compute its result.
 * Operands broadcast, so a vector applies to every row and a single column to every column.
 *
 * <p>Use only operators that ONNX Runtime implements for doubles. It lacks Conv, for example.
 *
 * @param columns the length of the last axis
 */
record Tensor(Graph graph, String name, int columns) {
  private static final int LAST_AXIS = -1;

  static Tensor sideBySide(List<Tensor> parts) {
    Tensor first = parts.get(0);
    int columns = parts.stream().mapToInt(Tensor::columns).sum();
    return parts.size() == 1
        ? first
        : first.graph.node("Concat", columns, parts, attribute("axis", LAST_AXIS));
  }

  /** Applies an operator that works element by element. */
  Tensor apply(String operator, Tensor... others) {
    List<Tensor> inputs = Stream.concat(Stream.of(this), Stream.of(others)).toList();
    return graph.node(
        operator, inputs.stream().mapToInt(Tensor::columns).max().orElseThrow(), inputs);
  }

  Tensor plus(Tensor other) {
    return apply("Add", other);
  }

  Tensor plus(double... constants) {
    return plus(graph.constant(constants));
  }

  Tensor minus(Tensor other) {
    return apply("Sub", other);
  }

  Tensor minus(double... constants) {
    return minus(graph.constant(constants));
  }

  Tensor times(Tensor other) {
    return apply("Mul", other);
  }

  Tensor times(double... constants) {
    return scaled("Mul", constants);
  }

  Tensor dividedBy(Tensor other) {
    return apply("Div", other);
  }

  Tensor dividedBy(double... constants) {
    return scaled("Div", constants);
  }

  /** Each row's inner products with the rows of a matrix. */
  Tensor dots(double[][] matrix) {
    return graph.node(
        "Gemm", matrix.length, List.of(this, graph.constant(matrix)), attribute("transB", 1));
  }

  /** The same, plus one offset for each row of the matrix. */
  Tensor dots(double[][] matrix, double[] offsets) {
    return graph.node(
        "Gemm",
        matrix.length,
        List.of(this, graph.constant(matrix), graph.constant(offsets)),
        attribute("transB", 1));
  }

  Tensor rowSums() {
    return graph.node("ReduceSum", 1, List.of(this, graph.integers(1)));
  }

  Tensor rowSumsOfSquares() {
    return times(this).rowSums();
  }

  /** The columns from one position up to, but without, another. */
  Tensor slice(int from, int to) {
    return to - from == columns
        ? this
        : graph.node(
            "Slice",
            to - from,
            List.of(this, graph.integers(from), graph.integers(to), graph.integers(LAST_AXIS)));
  }

  Tensor pick(int[] positions) {
    return graph.node(
        "Gather",
        positions.length,
        List.of(this, graph.integers(positions)),
        attribute("axis", LAST_AXIS));
  }

  /** A length of -1 stands for whatever remains. */
  Tensor reshaped(int... shape) {
    return graph.node("Reshape", shape[shape.length - 1], List.of(this, graph.integers(shape)));
  }

  /** Takes this tensor as a condition. */
  Tensor choose(Tensor ifTrue, Tensor ifFalse) {
    return apply("Where", ifTrue, ifFalse);
  }

  /** Takes this tensor as a condition, and gives 1 where it holds and 0 elsewhere. */
  Tensor indicator() {
    return graph.node(
        "Cast", columns, List.of(this), attribute("to", TensorProto.DataType.DOUBLE_VALUE));
  }

  /** Keeps NaN, on which runtimes' Min and Max disagree. */
  Tensor clamped(Tensor least, Tensor greatest) {
    return apply("Less", least).choose(least, apply("Greater", greatest).choose(greatest, this));
  }

  /** Gives 0 for a finite value, and NaN for any other. */
  Tensor nanUnlessFinite() {
    return minus(this);
  }

  /**
   * ONNX Runtime drops a single factor that rounds to 1 as a float. Such a factor is applied in two
   * steps, which give exactly the same result.
   */
  private Tensor scaled(String operator, double[] factors) {
    return factors.length == 1 && (float) factors[0] == 1
        ? apply(operator, graph.constant(2 * factors[0])).apply(operator, graph.constant(0.5))
        : apply(operator, graph.constant(factors));
  }
}
