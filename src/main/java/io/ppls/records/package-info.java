/** Results and models, to their Avro records and back. */
@NullMarked
package io.ppls.records;

import org.jspecify.annotations.NullMarked;
