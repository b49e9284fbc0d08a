package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.beans.BeanUtils;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;

/** Spring's {@link Cache}, called directly. */
class CacheContractTest {
  private final TwoQCacheManager manager = new TwoQCacheManager();

  @Test
  void aCachedNullIsNeverAMarker() throws Exception {
    Cache cache = manager.getCache("c");
    assertThat(cache.retrieve("k")).isNull();
    assertThat(cache.putIfAbsent("k", null)).isNull();
    assertThat(
            Arrays.asList(
                cache.get("k").get(),
                cache.get("k", String.class),
                cache.get("k", () -> "v"),
                cache.putIfAbsent("k", "v").get(),
                ((Cache.ValueWrapper) cache.retrieve("k").get()).get(),
                cache.retrieve("k", () -> CompletableFuture.completedFuture("v")).get()))
        .containsOnlyNulls();
  }

  @Test
  void anyInstanceOfSpringsMarkerIsNull() {
    Cache cache = manager.getCache("c");
    for (Object marker : List.of(NullValue.INSTANCE, BeanUtils.instantiateClass(NullValue.class))) {
      cache.clear();
      cache.put(1, marker);
      cache.putIfAbsent(2, marker);
      assertThat(cache.get(3, () -> marker)).isNull();
      assertThat(cache.retrieve(4, () -> CompletableFuture.completedFuture(marker)).join())
          .isNull();
      assertThat(List.of(1, 2, 3, 4)).allMatch(key -> cache.get(key).get() == null);
    }
    manager.configure("strict", strict -> strict.allowNullValues(false));
    assertThatThrownBy(() -> manager.getCache("strict").put(1, NullValue.INSTANCE))
        .hasMessageContaining("allow-null-values");
  }

  @Test
  void removalsTellWhetherThereWasAnything() {
    Cache cache = manager.getCache("c");
    cache.put(1, 1);
    cache.put(2, 2);
    assertThat(
            List.of(
                cache.evictIfPresent(1),
                cache.evictIfPresent(1),
                cache.invalidate(),
                cache.invalidate()))
        .containsExactly(true, false, true, false);
  }

  @Test
  void failuresKeepTheirCauseAndQuoteNoKey() {
    Cache cache = manager.getCache("c");
    Error error = new AssertionError();
    assertThatThrownBy(
            () ->
                cache.get(
                    "secret",
                    () -> {
                      throw error;
                    }))
        .isInstanceOf(Cache.ValueRetrievalException.class)
        .hasMessageNotContaining("secret")
        .cause()
        .isSameAs(error);
    assertThat(
            cache.retrieve(
                "k",
                () -> {
                  throw new IllegalStateException();
                }))
        .isCompletedExceptionally();
    cache.put("k", "secret");
    assertThatThrownBy(() -> cache.get("k", Integer.class))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageNotContaining("secret");
  }

  @Test
  void aForbiddenNullNamesTheCacheAndTheRemedy() {
    manager.configure("c", cache -> cache.allowNullValues(false));
    assertThatThrownBy(() -> manager.getCache("c").put("k", null))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("'c'", "allow-null-values", "unless");
  }
}
