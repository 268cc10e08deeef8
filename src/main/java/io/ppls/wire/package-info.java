/** Internal. Converts records to bytes and back: Avro framings, model files and plain JSON. */
@NullMarked
package io.ppls.wire;

import org.jspecify.annotations.NullMarked;
