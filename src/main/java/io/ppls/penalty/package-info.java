/** Penalties on coefficients, and the inner product that one gives to rows. */
@NullMarked
package io.ppls.penalty;

import org.jspecify.annotations.NullMarked;
