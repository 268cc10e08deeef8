/**
 * Internal. Keeps running jobs alive when their partition moves to another worker. It also carries
 * the workers' progress notes and users' cancellations.
 */
@NullMarked
package io.ppls.worker.handover;

import org.jspecify.annotations.NullMarked;
