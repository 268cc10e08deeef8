/** The faults a job can have, and help in wording them. */
@NullMarked
package io.ppls.error;

import org.jspecify.annotations.NullMarked;
