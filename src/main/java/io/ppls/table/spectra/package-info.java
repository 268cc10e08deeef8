/** Reads spectra that each have their own axis, from JCAMP-DX files and folders, as rows. */
@NullMarked
package io.ppls.table.spectra;

import org.jspecify.annotations.NullMarked;
