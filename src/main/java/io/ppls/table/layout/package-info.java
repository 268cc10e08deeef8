/** Finds the header and the samples among lines of cells, whichever way the samples run. */
@NullMarked
package io.ppls.table.layout;

import org.jspecify.annotations.NullMarked;
