/** Internal. Sending jobs, and finding their results and dead letters. */
@NullMarked
package io.ppls.client;

import org.jspecify.annotations.NullMarked;
