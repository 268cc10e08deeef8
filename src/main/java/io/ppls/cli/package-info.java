/** The commands, and the wiring behind them. */
@NullMarked
package io.ppls.cli;

import org.jspecify.annotations.NullMarked;
