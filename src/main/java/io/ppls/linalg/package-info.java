/** Vectors are arrays and matrices are arrays of rows, so a set of rows needs no copy. */
@NullMarked
package io.ppls.linalg;

import org.jspecify.annotations.NullMarked;
