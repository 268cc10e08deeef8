/** Internal. Bases, penalties, preprocessing, and the fitted model that predicts with them. */
@NullMarked
package io.ppls.model;

import org.jspecify.annotations.NullMarked;
