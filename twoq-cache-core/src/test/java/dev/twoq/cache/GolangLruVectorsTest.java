package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Replays what hashicorp/golang-lru v2.0.7 did, and compares every result and queue. */
class GolangLruVectorsTest {
  @Test
  void reproducesEveryRow() throws IOException {
    List<String> rows;
    try (InputStream in = getClass().getResourceAsStream("/2q-vectors.tsv")) {
      rows = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().skip(1).toList();
    }
    assertThat(rows).hasSize(3507);
    TwoQCache<String, String> cache = null;
    for (String row : rows) {
      String[] field = row.split("\t", -1);
      if (field[1].equals("new")) {
        String[] ratios = field[3].split("/", -1);
        cache =
            TwoQCache.<String, String>builder()
                .size(Long.parseLong(field[2]))
                .recentRatio(Double.parseDouble(ratios[0]))
                .ghostRatio(Double.parseDouble(ratios[1]))
                .build();
        continue;
      }
      String result = apply(cache, field[1], field[2], field[3]);
      assertThat(result).as(row).isEqualTo(field[4]);
      assertThat(Internals.queues(cache).stream().map(GolangLruVectorsTest::text))
          .as(row)
          .containsExactly(field[5], field[6], field[7]);
    }
  }

  private static String apply(
      TwoQCache<String, String> cache, String operation, String key, String value) {
    Object result = "-";
    switch (operation) {
      case "get" -> result = Objects.requireNonNullElse(cache.get(key), "miss");
      case "peek" -> result = Objects.requireNonNullElse(cache.peek(key), "miss");
      case "contains" -> result = cache.contains(key);
      case "resize" -> result = cache.resize(Long.parseLong(key));
      case "add" -> cache.put(key, value);
      case "remove" -> cache.remove(key);
      case "purge" -> cache.clear();
      default -> throw new AssertionError(operation);
    }
    return result.toString();
  }

  private static String text(List<Object> keys) {
    return keys.isEmpty()
        ? "-"
        : keys.stream().map(Object::toString).collect(Collectors.joining(","));
  }
}
