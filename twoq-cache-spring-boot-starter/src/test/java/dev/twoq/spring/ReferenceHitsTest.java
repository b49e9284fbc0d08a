package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.twoq.cache.EvictionPolicy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;

/**
 * Replays the public traces through Spring's {@link Cache}, against exact counts made elsewhere.
 */
class ReferenceHitsTest {
  @Test
  void twoQLruAndFifoHitExactlyAsTheReference() throws IOException {
    String folder = System.getProperty("traces", "");
    assumeTrue(!folder.isBlank(), "needs -Dtraces=<folder>");
    List<List<String>> rows =
        Files.readAllLines(Path.of(folder, "reference-hits.tsv")).stream()
            .map(row -> List.of(row.split("\t", -1)))
            .toList();
    assertThat(rows).hasSizeGreaterThan(1);
    for (List<String> row : rows.subList(1, rows.size())) {
      long[] keys;
      try (BufferedReader text =
          new BufferedReader(
              new InputStreamReader(
                  new GZIPInputStream(
                      Files.newInputStream(Path.of(folder, row.get(0) + ".txt.gz"))),
                  StandardCharsets.UTF_8))) {
        keys = text.lines().mapToLong(Long::parseLong).toArray();
      }
      for (String policy : List.of("2q", "lru", "fifo")) {
        assertThat(hits(keys, Long.parseLong(row.get(1)), policy))
            .as("%s at %s under %s", row.get(0), row.get(1), policy)
            .isEqualTo(Long.parseLong(row.get(rows.get(0).indexOf(policy))));
      }
    }
  }

  private static long hits(long[] keys, long size, String policy) {
    TwoQCacheManager manager = new TwoQCacheManager();
    manager.configureDefaults(settings -> settings.size(size).policy(EvictionPolicy.parse(policy)));
    Cache cache = manager.getCache("trace");
    long hits = 0;
    for (long key : keys) {
      if (cache.get(key) == null) {
        cache.put(key, true);
      } else {
        hits++;
      }
    }
    return hits;
  }
}
