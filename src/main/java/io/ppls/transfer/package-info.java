/** Moving a calibration to a second instrument, with standards that were scanned on both. */
@NullMarked
package io.ppls.transfer;

import org.jspecify.annotations.NullMarked;
