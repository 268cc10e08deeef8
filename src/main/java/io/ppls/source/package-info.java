/** Gets a job's table: from the message, from a user's file, or from a uri. */
@NullMarked
package io.ppls.source;

import org.jspecify.annotations.NullMarked;
