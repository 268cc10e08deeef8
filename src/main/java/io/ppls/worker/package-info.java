/**
 * Internal. The service, which fetches jobs, commits their results and reports its health. {@link
 * io.ppls.worker.Worker} is the way in.
 */
@NullMarked
package io.ppls.worker;

import org.jspecify.annotations.NullMarked;
