/** The one path from a job to its result, for the worker, the commands and the Java API. */
@NullMarked
package io.ppls.job;

import org.jspecify.annotations.NullMarked;
