package dev.twoq.jcache;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares a cache with two plain maps, on random operations while time passes. */
class ModelTest extends ProviderFixture {
  private static final Duration LIFE = new Duration(SECONDS, 200);
  private static final int KEYS = 12;

  private final Map<Integer, String> values = new HashMap<>();
  private final Map<Integer, Long> deadlines = new HashMap<>();
  private final List<String> expectedEvents = new ArrayList<>();
  private ExpiryPolicy policy;
  private long now;

  static Stream<Arguments> policies() {
    return Stream.of(
        Arguments.of(1, new EternalExpiryPolicy()),
        Arguments.of(2, new CreatedExpiryPolicy(LIFE)),
        Arguments.of(3, new ModifiedExpiryPolicy(LIFE)),
        Arguments.of(4, new AccessedExpiryPolicy(LIFE)),
        Arguments.of(5, new TouchedExpiryPolicy(LIFE)));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void agreesWithTheModel(long seed, ExpiryPolicy chosen) {
    policy = chosen;
    config.setExpiryPolicyFactory(() -> chosen);
    List<String> events = new ArrayList<>();
    // When an expiry is reported depends on the timer, so those events are not compared.
    listen(true, event -> addUnlessExpiry(events, event));
    Cache<Integer, String> cache = create();
    Random random = new Random(seed);
    for (int step = 0; step < 5_000; step++) {
      int seconds = random.nextInt(12);
      pass(seconds);
      now += seconds;
      values.keySet().removeIf(key -> deadlines.get(key) <= now);
      operate(cache, random);
      assertThat(events).as("step %d", step).isEqualTo(expectedEvents);
      events.clear();
      expectedEvents.clear();
    }
  }

  private static void addUnlessExpiry(List<String> events, String event) {
    if (!event.startsWith("EXPIRED")) {
      events.add(event);
    }
  }

  private void operate(Cache<Integer, String> cache, Random random) {
    int key = random.nextInt(KEYS);
    String value = "v" + random.nextInt(3);
    String guess = "v" + random.nextInt(3);
    String old = values.get(key);
    switch (random.nextInt(14)) {
      case 0 -> assertThat(cache.getAndPut(key, value)).isEqualTo(put(key, value));
      case 1 -> {
        cache.putAll(Map.of(key, value));
        put(key, value);
      }
      case 2 -> assertThat(cache.putIfAbsent(key, value)).isEqualTo(putIf(old == null, key, value));
      case 3 -> assertThat(cache.replace(key, value)).isEqualTo(putIf(old != null, key, value));
      case 4 ->
          assertThat(cache.replace(key, guess, value))
              .isEqualTo(putIf(holds(key, guess), key, value));
      case 5 -> assertThat(cache.getAndRemove(key)).isEqualTo(remove(key));
      case 6 ->
          assertThat(cache.remove(key, guess)).isEqualTo(holds(key, guess) && remove(key) != null);
      case 7 -> assertThat(cache.containsKey(key)).isEqualTo(old != null);
      case 8 -> {
        String seen =
            cache.invoke(
                key,
                (entry, arguments) -> {
                  String before = entry.getValue();
                  entry.setValue(value);
                  return before;
                });
        assertThat(seen).isEqualTo(put(key, value));
      }
      case 9 -> {
        if (random.nextInt(20) == 0) {
          cache.clear();
          values.clear();
        } else if (random.nextInt(5) == 0) {
          Map<Integer, String> seen = new HashMap<>();
          cache.forEach(entry -> seen.put(entry.getKey(), entry.getValue()));
          assertThat(seen).isEqualTo(values);
          values.keySet().forEach(this::read);
        }
      }
      default -> assertThat(cache.get(key)).isEqualTo(read(key));
    }
  }

  private boolean holds(int key, String expected) {
    if (expected.equals(values.get(key))) {
      return true;
    }
    read(key);
    return false;
  }

  private String read(int key) {
    if (values.containsKey(key)) {
      live(key, policy.getExpiryForAccess());
    }
    return values.get(key);
  }

  private boolean putIf(boolean condition, int key, String value) {
    if (condition) {
      put(key, value);
    }
    return condition;
  }

  private String put(int key, String value) {
    String old = values.put(key, value);
    live(key, old == null ? policy.getExpiryForCreation() : policy.getExpiryForUpdate());
    expectedEvents.add((old == null ? "CREATED " : "UPDATED ") + key + "=" + value);
    return old;
  }

  private String remove(int key) {
    String old = values.remove(key);
    if (old != null) {
      expectedEvents.add("REMOVED " + key + "=" + old);
    }
    return old;
  }

  private void live(int key, Duration life) {
    if (life != null) {
      deadlines.put(key, life.isEternal() ? Long.MAX_VALUE : now + life.getDurationAmount());
    }
  }
}
