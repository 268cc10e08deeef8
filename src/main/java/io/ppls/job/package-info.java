/** Internal. The one path from a job to its result, and the Avro on either side. */
@NullMarked
package io.ppls.job;

import org.jspecify.annotations.NullMarked;
