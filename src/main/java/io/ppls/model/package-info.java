/** Fitted models, and how they predict. */
@NullMarked
package io.ppls.model;

import org.jspecify.annotations.NullMarked;
