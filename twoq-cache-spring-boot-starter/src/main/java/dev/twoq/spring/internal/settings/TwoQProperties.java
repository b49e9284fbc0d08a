package dev.twoq.spring.internal.settings;

import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.ClusterTransport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Describes the properties to IDEs, by way of Boot's configuration processor, and shows them in
 * {@code configprops}. It is never bound: {@code PropertyScanner} says why, and {@link
 * PropertiesReport} fills it.
 *
 * @param enabled Whether twoq-cache provides the cache manager. To switch caching off, use
 *     twoq.defaults.enabled instead.
 * @param transactionAware Whether results, puts, evictions and clears inside a transaction wait for
 *     its commit, so that other threads never see uncommitted values. Needs spring-tx.
 * @param checks What to do about caching bugs that are found in the application: warn logs and
 *     lists them, fail also stops start-up for those found then, and none looks for none.
 * @param maxRuntimeCaches Most caches that may be made on demand, without being named in the
 *     configuration. Asking for one more throws an exception, and so does a name of over 256
 *     characters.
 * @param maxMemory Heap that all caches without a bound of their own share: a part of it, such as
 *     25%, or a size of at least 64KB, such as 256MB.
 * @param interceptor What serves the cache annotations.
 * @param hibernate Hibernate's second-level cache.
 * @param defaults Settings that every cache inherits, field by field.
 * @param caches Settings of single caches, by their exact names.
 * @param cluster How the application's instances keep their caches in agreement.
 */
@ConfigurationProperties("twoq")
public record TwoQProperties(
    @DefaultValue("true") boolean enabled,
    @DefaultValue("false") boolean transactionAware,
    @DefaultValue("warn") CheckMode checks,
    @DefaultValue("1000") int maxRuntimeCaches,
    @Nullable String maxMemory,
    @NestedConfigurationProperty Interceptor interceptor,
    @NestedConfigurationProperty Hibernate hibernate,
    @NestedConfigurationProperty PerCache defaults,
    Map<String, PerCache> caches,
    @NestedConfigurationProperty Cluster cluster) {

  /**
   * The settings of the annotation path.
   *
   * @param enabled Whether twoq-cache's interceptor serves the annotations. When false, Spring's
   *     own does. That is slower, and lets a slow call undo an eviction.
   */
  public record Interceptor(@DefaultValue("true") boolean enabled) {}

  /**
   * The settings of Hibernate's second-level cache.
   *
   * @param enabled Whether Hibernate's second-level cache and query cache use twoq-cache, with one
   *     cache for each region.
   */
  public record Hibernate(@DefaultValue("false") boolean enabled) {}

  /**
   * The settings of a cache. Its annotation gives IDEs the keys under any cache's name.
   *
   * @param enabled Whether the cache holds anything. When false, every call runs the method.
   * @param size Most entries that the cache holds. Memory is taken as it fills, and not in advance.
   * @param maxWeight Most total weight that the cache holds, in place of size: a number, or a data
   *     size such as 64MB. Needs a Weigher bean.
   * @param maxMemory Most heap that the cache takes, in place of size: a part of it, such as 5%, or
   *     a size of at least 4KB, such as 64MB. The value shared puts the cache into the budget of
   *     twoq.max-memory.
   * @param weigher Name of the Weigher bean that measures entries for max-weight, or gives their
   *     bytes for max-memory. For max-weight, the default is the only such bean.
   * @param policy Eviction policy: 2q, adaptive, 2q-full, lru, fifo, lfu, lru-k, mq, slru, tinylfu
   *     or w-tinylfu.
   * @param recentRatio Share of the cache for keys seen once, from 0 to 1, under 2q and 2q-full.
   *     Under adaptive it is only the starting point, and defaults to 0.01.
   * @param ghostRatio Number of evicted keys to remember, as a share of the size from 0 to 1, under
   *     2q, 2q-full and adaptive. If it is not set, adaptive remembers three times the size.
   * @param k Number of references that lru-k keeps for each key, from 1 to 16.
   * @param period Number of accesses after which lru-k counts an unused key afresh.
   * @param queues Number of queues of mq, from 1 to 32.
   * @param lifetime Number of accesses after which mq demotes an unused entry. The default is four
   *     for each entry or ghost.
   * @param protectedRatio Share of the protected segment of slru and w-tinylfu, from 0 to 1.
   * @param windowRatio Share of the window of w-tinylfu, from 0 to 1.
   * @param allowNullValues Whether null, an empty Optional and an empty Mono are cached.
   * @param ttl Time from a write until the entry expires. Needs a unit, as in 10m.
   * @param timeToIdle Time from the last hit or write until the entry expires.
   * @param nullTtl Time to live of cached nulls. It defaults to ttl, and must not be longer.
   * @param ttlJitter Largest share, from 0 to 1, by which each lifetime is shortened at random. The
   *     time until a refresh shrinks with it.
   * @param expiry Name of an Expiry bean that gives each entry its own lifetime, in place of ttl.
   * @param refreshAfter Age at which one caller reloads an entry while the others get the old
   *     value. It must be shorter than ttl.
   * @param refreshExecutor Name of an Executor bean that runs refreshes, so that no caller waits
   *     for one.
   * @param sync Whether concurrent misses of every Cacheable method on this cache share one run.
   * @param staleIfError Time after expiry during which a failed load gets the old value.
   * @param loadTimeout Time after which callers stop waiting for a shared load. They get the stale
   *     value if one is kept, or else one of them loads again.
   * @param removalListener Name of a RemovalListener bean, which hears of each value that leaves
   *     the cache.
   * @param verify Share of hits, such as 1%, that also run the method to measure how often the
   *     cache is stale.
   * @param verifyLimit Most runs of the method a second for verify.
   * @param copy Whether each caller gets its own copy of a value, so that no caller can change the
   *     cached one.
   * @param copier Name of a UnaryOperator bean that copies a value for each caller, in place of
   *     serialization. It switches copy on.
   * @param ignoreFindings Codes of findings that are intended for this cache, such as
   *     self-invocation.
   * @param observe Whether each load is a Micrometer observation named twoq.cache.load, and so a
   *     span in a trace.
   * @param trackTables Whether an entry is evicted when a table or row that its load read is
   *     written. It needs a ttl.
   * @param advisor Whether the cache estimates, from live traffic, what other settings would give.
   * @param clustered Whether the cache takes part in twoq.cluster.mode. When false it stays local.
   */
  @ConfigurationProperties("twoq.caches.*")
  public record PerCache(
      @DefaultValue("true") @Nullable Boolean enabled,
      @DefaultValue("10000") @Nullable Long size,
      @Nullable String maxWeight,
      @Nullable String maxMemory,
      @Nullable String weigher,
      @DefaultValue("2q") @Nullable String policy,
      @DefaultValue("0.25") @Nullable Double recentRatio,
      @DefaultValue("0.5") @Nullable Double ghostRatio,
      @DefaultValue("2") @Nullable Integer k,
      @Nullable Long period,
      @DefaultValue("8") @Nullable Integer queues,
      @Nullable Long lifetime,
      @DefaultValue("0.8") @Nullable Double protectedRatio,
      @DefaultValue("0.01") @Nullable Double windowRatio,
      @DefaultValue("true") @Nullable Boolean allowNullValues,
      @Nullable Duration ttl,
      @Nullable Duration timeToIdle,
      @Nullable Duration nullTtl,
      @DefaultValue("0") @Nullable Double ttlJitter,
      @Nullable String expiry,
      @Nullable Duration refreshAfter,
      @Nullable String refreshExecutor,
      @DefaultValue("false") @Nullable Boolean sync,
      @Nullable Duration staleIfError,
      @Nullable Duration loadTimeout,
      @Nullable String removalListener,
      @Nullable Double verify,
      @DefaultValue("10") @Nullable Integer verifyLimit,
      @DefaultValue("false") @Nullable Boolean copy,
      @Nullable String copier,
      @Nullable List<FindingCode> ignoreFindings,
      @DefaultValue("false") @Nullable Boolean observe,
      @DefaultValue("false") @Nullable Boolean trackTables,
      @DefaultValue("false") @Nullable Boolean advisor,
      @DefaultValue("true") @Nullable Boolean clustered) {}

  /**
   * The settings of the cluster.
   *
   * @param mode How instances stay in step: none; invalidate, to send each other their evictions;
   *     or two-level, to share values in Redis as well.
   * @param transport What carries invalidations: redis, or in invalidate mode postgres.
   * @param namespace Name that this application's instances share. Defaults to
   *     spring.application.name.
   * @param timeout Time without an answer after which Redis or PostgreSQL counts as down, from 1ms
   *     to 1m.
   * @param loadWait Time for which a miss waits for another instance that is loading the key, from
   *     1ms to 1m. Needs two-level.
   * @param bufferSize Most unsent invalidations to keep. Beyond that, a cache's keys are replaced
   *     by one clear of the cache.
   */
  public record Cluster(
      @DefaultValue("none") ClusterMode mode,
      @DefaultValue("redis") ClusterTransport transport,
      @Nullable String namespace,
      @DefaultValue("1s") Duration timeout,
      @Nullable Duration loadWait,
      @DefaultValue("10000") int bufferSize) {}
}
