/** The threads that all arithmetic shares. */
@NullMarked
package io.ppls.pool;

import org.jspecify.annotations.NullMarked;
