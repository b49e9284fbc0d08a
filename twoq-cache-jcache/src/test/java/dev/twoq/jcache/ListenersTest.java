package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;

class ListenersTest extends ProviderFixture {
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

  @Test
  void anAsynchronousListenerHearsABurstInOrder() throws Exception {
    listen(false, events::add);
    Cache<Integer, String> cache = create();
    cache.put(1, "first");
    IntStream.range(0, 12_000).forEach(i -> cache.put(1, "v" + i));
    assertThat(next(events)).isEqualTo("CREATED 1=first");
    for (int i = 0; i < 12_000; i++) {
      assertThat(next(events)).isEqualTo("UPDATED 1=v" + i);
    }
  }

  @Test
  void aStuckListenerLosesEventsAndDoesNotStopTheWrites() throws Exception {
    CountDownLatch proceed = new CountDownLatch(1);
    listen(
        false,
        event -> {
          await(proceed);
          events.add(event);
        });
    Cache<Integer, String> cache = create();
    IntStream.range(0, 10_500).forEach(i -> cache.put(1, "v" + i));
    assertThat(log).singleElement().asString().contains("dropped");
    proceed.countDown();
    for (int i = 0; i <= 10_000; i++) {
      assertThat(next(events)).endsWith("=v" + i);
    }
    cache.remove(1);
    assertThat(next(events)).isEqualTo("REMOVED 1=v10499");
  }

  @Test
  void aFailureIsLoggedWithoutTheKeyOrValue() throws Exception {
    listen(
        false,
        event -> {
          throw new IllegalStateException(event, new RuntimeException(event));
        });
    listen(false, events::add);
    Cache<Integer, String> cache = create();
    cache.put(987_654, "secret");
    cache.remove(987_654);
    // The second event comes after both listeners have had the first.
    next(events);
    next(events);
    assertThat(log.get(0)).contains("IllegalStateException").doesNotContain("secret", "987654");
  }

  @Test
  void aFailingListenerLeavesNoWrittenEntryOutOfDate() {
    listen(
        true,
        event -> {
          if (event.startsWith("UPDATED")) {
            throw new IllegalStateException();
          }
        });
    Cache<Integer, String> cache = create();
    cache.putAll(Map.of(1, "old", 2, "old"));
    assertThatThrownBy(() -> cache.putAll(Map.of(1, "new", 2, "new")))
        .isInstanceOf(CacheEntryListenerException.class);
    assertThat(cache.getAll(Set.of(1, 2))).isEqualTo(Map.of(1, "new", 2, "new"));
  }

  @Test
  void listenersHearOfThePartThatAFailingWriterWrote() {
    writeThrough(
        (key, value) -> {
          if (key == 2) {
            throw new IllegalStateException();
          }
        });
    listen(true, events::add);
    Cache<Integer, String> cache = create();
    assertThatThrownBy(() -> cache.putAll(new TreeMap<>(Map.of(1, "a", 2, "b"))))
        .isInstanceOf(CacheWriterException.class);
    assertThat(events).containsExactly("CREATED 1=a");
  }
}
