package io.ppls.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.source.Digests;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The Bloom filter that schemas/MetricsBlock.avsc describes. It errs for one absent id in 1,700.
 */
public final class IdFilter {
  private static final int BYTES_PER_ID = 2;

  /** The hash of an id, which serves for filters of any size. */
  public static final class Probe {
    private final int[] words = new int[8];

    public Probe(String id) {
      ByteBuffer.wrap(Digests.sha256().digest(id.getBytes(UTF_8))).asIntBuffer().get(words);
    }

    /** False only if the id is certainly not in the filter. */
    public boolean mayBeIn(ByteBuffer filter) {
      return bits(filter.limit()).allMatch(bit -> (filter.get(bit / 8) >> (bit % 8) & 1) == 1);
    }

    private IntStream bits(int bytes) {
      return Arrays.stream(words).map(word -> Integer.remainderUnsigned(word, 8 * bytes));
    }
  }

  private IdFilter() {}

  public static ByteBuffer of(Set<String> ids) {
    byte[] filter = new byte[BYTES_PER_ID * Math.max(1, ids.size())];
    for (String id : ids) {
      new Probe(id).bits(filter.length).forEach(bit -> filter[bit / 8] |= (byte) (1 << (bit % 8)));
    }
    return ByteBuffer.wrap(filter);
  }
}
