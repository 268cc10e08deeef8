/** Fits many folds at many lambdas at once, by the route that shares the most work. */
@NullMarked
package io.ppls.engine;

import org.jspecify.annotations.NullMarked;
