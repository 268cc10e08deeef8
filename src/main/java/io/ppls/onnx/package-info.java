/** Exports a model as an ONNX graph, by one walk over its tree. */
@NullMarked
package io.ppls.onnx;

import org.jspecify.annotations.NullMarked;
