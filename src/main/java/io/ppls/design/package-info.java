/** The design matrix: predictors, their B-splines, and the indicators of categories. */
@NullMarked
package io.ppls.design;

import org.jspecify.annotations.NullMarked;
