/** The one-page report on a model. */
@NullMarked
package io.ppls.report;

import org.jspecify.annotations.NullMarked;
