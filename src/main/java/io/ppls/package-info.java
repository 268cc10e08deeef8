/**
 * The supported Java API, together with the generated records in {@code io.ppls.avro}. Every other
 * package is internal, and may change in any release.
 */
@NullMarked
package io.ppls;

import org.jspecify.annotations.NullMarked;
