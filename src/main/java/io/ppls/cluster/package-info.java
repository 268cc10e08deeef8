/**
 * Internal. What workers and clients share about Kafka: settings, client configurations and topics.
 */
@NullMarked
package io.ppls.cluster;

import org.jspecify.annotations.NullMarked;
