/** Reads a text file or a workbook's sheet as lines of cells, and cells as numbers. */
@NullMarked
package io.ppls.table.cells;

import org.jspecify.annotations.NullMarked;
