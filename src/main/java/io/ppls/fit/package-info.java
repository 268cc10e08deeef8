/**
 * Internal. Cross-validation, selection and the refit. {@link io.ppls.fit.Fitter} is the way in.
 */
@NullMarked
package io.ppls.fit;

import org.jspecify.annotations.NullMarked;
