package io.ppls.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IdFilterTest {
  @Test
  void itHoldsEveryIdAndRarelyAnother() {
    Set<String> ids =
        IntStream.range(0, 2048).mapToObj(i -> "job-" + i).collect(Collectors.toSet());
    ByteBuffer filter = IdFilter.of(ids);

    assertThat(ids).allMatch(id -> new IdFilter.Probe(id).mayBeIn(filter));
    assertThat(
            IntStream.range(0, 100_000)
                .filter(i -> new IdFilter.Probe("other-" + i).mayBeIn(filter))
                .count())
        .isBetween(30L, 90L);
  }

  /** The bits were worked out from the schema's description, by another program. */
  @Test
  void itsBitsAreThoseThatTheSchemaDescribes() {
    assertThat(HexFormat.of().formatHex(IdFilter.of(Set.of("a")).array())).isEqualTo("2c2d");
  }
}
