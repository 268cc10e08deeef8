package io.ppls.source;

import io.ppls.pool.Compute;
import io.ppls.table.Table;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The SHA-256 of a table's values, as little-endian doubles, row after row. */
public final class Digests {
  private static final int BYTES_PER_CHECKPOINT = 1 << 20;

  private Digests() {}

  /** A packed table consists of those bytes already. */
  public static String of(ByteBuffer packed, Compute compute) {
    MessageDigest digest = sha256();
    for (ByteBuffer rest = packed.slice(); rest.position() < rest.capacity(); ) {
      int length = Math.min(BYTES_PER_CHECKPOINT, rest.capacity() - rest.position());
      digest.update(rest.limit(rest.position() + length));
      compute.checkpoint();
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  public static String of(Table table, Compute compute) {
    table.requireWholeRows();
    MessageDigest digest = sha256();
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES * table.columns().size()).order(ByteOrder.LITTLE_ENDIAN);
    DoubleBuffer values = bytes.asDoubleBuffer();
    for (int row = 0; row < table.rows().length; row++) {
      values.put(0, table.rows()[row]);
      digest.update(bytes.array());
      if (row % 256 == 0) {
        compute.checkpoint();
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }
}
