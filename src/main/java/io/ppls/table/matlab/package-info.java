/** The variables of a MATLAB file, as a table. */
@NullMarked
package io.ppls.table.matlab;

import org.jspecify.annotations.NullMarked;
