/**
 * Judges a model: what its components explain, where rows lie among them, and how sure its
 * coefficients are.
 */
@NullMarked
package io.ppls.diagnostics;

import org.jspecify.annotations.NullMarked;
