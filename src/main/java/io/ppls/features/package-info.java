/** From a row's columns to its design row: preprocessing, terms, kernels and penalties. */
@NullMarked
package io.ppls.features;

import org.jspecify.annotations.NullMarked;
