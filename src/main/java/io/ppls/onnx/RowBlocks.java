package io.ppls.onnx;

import static io.ppls.onnx.Graph.attribute;

import ai.onnx.proto.OnnxMl.GraphProto;
import java.util.List;

/** Runs a graph on one block of rows after another, so that its memory does not grow with them. */
final class RowBlocks {
  private static final int MOST_ROWS = 256;

  private RowBlocks() {}

  /** The body takes [row][column], and gives the stated number of columns for each row. */
  static Tensor map(Tensor rows, GraphProto body, int outputs) {
    Graph graph = rows.graph();
    Tensor zero = graph.integers(0);
    Tensor one = graph.integers(1);
    Tensor count = graph.node("Shape", 2, List.of(rows)).slice(0, 1);
    // Scan needs at least one block, and blocks of equal size. Rows of zeros fill the last ones.
    Tensor blocks = count.dividedBy(graph.integers(MOST_ROWS)).plus(one);
    Tensor size = count.dividedBy(blocks).plus(one);
    Tensor padding = Tensor.sideBySide(List.of(zero, zero, blocks.times(size).minus(count), zero));
    Tensor padded = graph.node("Pad", rows.columns(), List.of(rows, padding));
    Tensor shape = Tensor.sideBySide(List.of(blocks, size, graph.integers(rows.columns())));
    Tensor stacked = graph.node("Reshape", rows.columns(), List.of(padded, shape));
    Tensor results =
        graph.node(
            "Scan",
            outputs,
            List.of(stacked),
            attribute("body", body),
            attribute("num_scan_inputs", 1));
    return graph.node("Slice", outputs, List.of(results.reshaped(-1, outputs), zero, count, zero));
  }
}
