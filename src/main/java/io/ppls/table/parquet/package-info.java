/** Reads a Parquet file as rows. Parquet's own library decodes the values, without Hadoop. */
@NullMarked
package io.ppls.table.parquet;

import org.jspecify.annotations.NullMarked;
