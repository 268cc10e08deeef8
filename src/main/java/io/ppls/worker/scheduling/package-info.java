/** Internal. A job's life on one worker: its state, its partition's ledger, and when it may run. */
@NullMarked
package io.ppls.worker.scheduling;

import org.jspecify.annotations.NullMarked;
