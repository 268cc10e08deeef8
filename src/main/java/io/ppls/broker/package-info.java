/** Real single-node Kafka inside this JVM. */
@NullMarked
package io.ppls.broker;

import org.jspecify.annotations.NullMarked;
