/** Opens a user's file of any kind, and reads from it a table to fit or rows to predict. */
@NullMarked
package io.ppls.table.file;

import org.jspecify.annotations.NullMarked;
