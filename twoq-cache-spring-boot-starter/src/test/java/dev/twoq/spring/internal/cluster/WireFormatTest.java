package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.cache.interceptor.SimpleKey;

class WireFormatTest {
  private record Name(String text) {}

  private final KeyCodec codec = new KeyCodec();

  /** Instances of different releases share a channel, so these bytes must never change. */
  @Test
  void formatOneIsStable() {
    assertThat(
            HexFormat.of()
                .formatHex(
                    new Invalidation(7, "c", List.of(codec.encode(new SimpleKey(1L, "a"))))
                        .encode()))
        .isEqualTo(
            "01"
                + "0000000000000007"
                + "000163"
                + "0001"
                + "000b"
                + "4b0002"
                + "6c000131"
                + "73000161");
  }

  @Test
  void keysThatLookAlikeStayApart() {
    List<Object> keys =
        List.of(
            1,
            1L,
            "1",
            1.0,
            '1',
            new BigDecimal("1.0"),
            new BigDecimal("1.00"),
            new SimpleKey("a,b"),
            new SimpleKey("a", "b"),
            List.of("a", "b"),
            new Name("1"),
            new Name(null),
            LocalDate.EPOCH);
    assertThat(keys.stream().map(codec::encode).map(codec::decode)).containsExactlyElementsOf(keys);
  }

  @Test
  void aClassIsNeverLoadedOnAMessagesSayAndUnstableKeysHaveNoForm() {
    assertThat(new KeyCodec().decode(codec.encode(new Name("x")))).isNull();
    assertThat(
            Stream.of(
                    new Object(),
                    new SimpleKey(new int[] {1}, 2),
                    "x".repeat(5000),
                    "x".repeat(100_000))
                .map(codec::encode))
        .containsOnlyNulls();
  }

  @Test
  void manyKeysAreSplitIntoMessagesOfAllowedSize() {
    List<byte[]> keys = IntStream.range(0, 50_000).mapToObj(codec::encode).toList();
    assertThat(
            Invalidation.split(1, "c", keys).stream()
                .flatMap(message -> Invalidation.decode(message.encode()).keys().stream())
                .map(codec::decode))
        .isEqualTo(IntStream.range(0, 50_000).boxed().toList());
  }
}
