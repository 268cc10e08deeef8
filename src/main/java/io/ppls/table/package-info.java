/** Users' files and the tables read from them. */
@NullMarked
package io.ppls.table;

import org.jspecify.annotations.NullMarked;
