/** Rows with roles, and the folds that split them. */
@NullMarked
package io.ppls.data;

import org.jspecify.annotations.NullMarked;
