/** Predicting new rows with a calibration: values, intervals and warnings. */
@NullMarked
package io.ppls.prediction;

import org.jspecify.annotations.NullMarked;
