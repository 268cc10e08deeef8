/** Kernels: the similarities of design rows. */
@NullMarked
package io.ppls.kernel;

import org.jspecify.annotations.NullMarked;
