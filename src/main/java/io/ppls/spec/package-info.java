/** Checks a spec against a table, fills in its defaults, and puts it in the engine's terms. */
@NullMarked
package io.ppls.spec;

import org.jspecify.annotations.NullMarked;
