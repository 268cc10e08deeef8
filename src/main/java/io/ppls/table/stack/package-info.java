/** Reads several files as one table. */
@NullMarked
package io.ppls.table.stack;

import org.jspecify.annotations.NullMarked;
