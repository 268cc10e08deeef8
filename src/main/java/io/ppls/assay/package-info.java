/** Choosing the samples that are most worth a reference value. */
@NullMarked
package io.ppls.assay;

import org.jspecify.annotations.NullMarked;
