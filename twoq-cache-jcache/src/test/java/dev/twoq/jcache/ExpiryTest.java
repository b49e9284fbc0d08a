package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;

class ExpiryTest extends ProviderFixture {
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

  @Test
  void anEternalCacheReadsNoClock() {
    Cache<Integer, String> cache = create();
    clockReads.set(0);
    cache.put(1, "a");
    assertThat(cache.get(1)).isEqualTo("a");
    assertThat(clockReads).hasValue(0);
  }

  @Test
  void theCoresTtlEndsAnEternalEntry() {
    properties = builder -> builder.ttl(java.time.Duration.ofSeconds(10));
    config.setExpiryPolicyFactory(() -> new Policy(() -> Duration.ETERNAL));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    pass(9);
    assertThat(cache.get(1)).isEqualTo("a");
    pass(1);
    assertThat(cache.get(1)).isNull();
  }

  @Test
  void theCoresTimeToIdleAppliesBesideThePolicy() {
    properties = builder -> builder.timeToIdle(java.time.Duration.ofSeconds(10));
    config.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.ONE_MINUTE));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    pass(9);
    assertThat(cache.get(1)).isEqualTo("a");
    pass(10);
    assertThat(cache.get(1)).isNull();
  }

  @Test
  void anIdleCacheReleasesWhatHasExpired() throws Exception {
    config.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.ONE_MINUTE));
    listen(true, events::add);
    create().put(1, "a");
    pass(62);
    assertThat(next(events)).isEqualTo("CREATED 1=a");
    assertThat(next(events)).isEqualTo("EXPIRED 1=a");
    assertThat(core.stats().expirations()).isEqualTo(1);
  }

  @Test
  void hitsKeepAnEntryAliveWithFewWritesToTheCore() {
    config.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.ONE_HOUR));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    for (int second = 0; second < 7200; second++) {
      pass(1);
      assertThat(cache.get(1)).isEqualTo("a");
    }
    assertThat(core.stats().puts()).isLessThan(150);
    pass(3600 + 60);
    assertThat(core.size()).isZero();
  }

  @Test
  void aRenewalDoesNotBringBackWhatAnOperatorCleared() {
    AtomicBoolean clearDuringWrite = new AtomicBoolean();
    // The weigher runs inside the core's put, after the renewal has seen the entry there.
    properties =
        builder ->
            builder
                .maxWeight(10)
                .weigher((key, value) -> clearDuringWrite.getAndSet(false) ? core.clear() : 1);
    config.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.ONE_MINUTE));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    pass(30);
    clearDuringWrite.set(true);
    assertThat(cache.get(1)).isEqualTo("a");
    assertThat(cache.get(1)).isNull();
    assertThat(core.size()).isZero();
  }

  @Test
  void aFailingPolicyDropsTheEntryAndWarnsOnce() {
    config.setExpiryPolicyFactory(
        () ->
            new Policy(
                () -> {
                  throw new IllegalStateException();
                }));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    cache.put(2, "b");
    assertThat(cache).isEmpty();
    assertThat(log).singleElement().asString().contains("expiry policy of cache 'test'");
  }

  private record Policy(Supplier<Duration> creation) implements ExpiryPolicy {
    @Override
    public Duration getExpiryForCreation() {
      return creation.get();
    }

    @Override
    public Duration getExpiryForAccess() {
      return null;
    }

    @Override
    public Duration getExpiryForUpdate() {
      return null;
    }
  }
}
