/** Internal. The formats of the messages, and where their schema files are. */
@NullMarked
package io.ppls.format;

import org.jspecify.annotations.NullMarked;
