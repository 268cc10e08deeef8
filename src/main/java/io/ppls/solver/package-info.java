/**
 * The paper's algorithm, in {@link io.ppls.solver.ConjugateGradients}, and the rules by which its
 * relatives choose directions.
 */
@NullMarked
package io.ppls.solver;

import org.jspecify.annotations.NullMarked;
