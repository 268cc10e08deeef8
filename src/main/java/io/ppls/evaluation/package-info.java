/** Testing a calibration on rows with known responses, and correcting it on them. */
@NullMarked
package io.ppls.evaluation;

import org.jspecify.annotations.NullMarked;
