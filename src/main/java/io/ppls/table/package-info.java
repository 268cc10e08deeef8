/** The table in memory, finding its columns and rows by name, and writing CSV. */
@NullMarked
package io.ppls.table;

import org.jspecify.annotations.NullMarked;
