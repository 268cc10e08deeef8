/**
 * Learners: from a dataset to a model and its assessment, with every choice made on held-out rows.
 */
@NullMarked
package io.ppls.learner;

import org.jspecify.annotations.NullMarked;
