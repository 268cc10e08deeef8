/** Learners: from a dataset to a model, with every choice made on held-out rows. */
@NullMarked
package io.ppls.selection;

import org.jspecify.annotations.NullMarked;
