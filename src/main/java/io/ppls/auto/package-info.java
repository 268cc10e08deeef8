/**
 * The automatic fit: many cheap candidates, validated on the same folds, blended, and assessed on
 * outer folds.
 */
@NullMarked
package io.ppls.auto;

import org.jspecify.annotations.NullMarked;
