/** Turns a fit into Avro records, and those records back into a model that predicts. */
@NullMarked
package io.ppls.result;

import org.jspecify.annotations.NullMarked;
