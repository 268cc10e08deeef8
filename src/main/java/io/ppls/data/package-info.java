/** The dataset that a learner sees, its spectral axes, and the folds that split it. */
@NullMarked
package io.ppls.data;

import org.jspecify.annotations.NullMarked;
