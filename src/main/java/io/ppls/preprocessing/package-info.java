/** Corrections of a row of predictors, such as scatter corrections and derivatives. */
@NullMarked
package io.ppls.preprocessing;

import org.jspecify.annotations.NullMarked;
