/**
 * Internal. The service: consume, schedule, commit, observe. {@link io.ppls.worker.Worker} is the
 * way in.
 */
@NullMarked
package io.ppls.worker;

import org.jspecify.annotations.NullMarked;
