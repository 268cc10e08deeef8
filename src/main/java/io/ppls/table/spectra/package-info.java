/** Reads spectra that each have their own axis, from JCAMP-DX, text exports and folders. */
@NullMarked
package io.ppls.table.spectra;

import org.jspecify.annotations.NullMarked;
