/** Joins samples to their rows in a table of reference values. */
@NullMarked
package io.ppls.table.join;

import org.jspecify.annotations.NullMarked;
