package dev.twoq.cache.internal.engine;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * Initialises classes, and has lambdas linked, before a cache needs them. A class whose initialiser
 * fails is unusable for good, so its first use must not come with the stack nearly gone or the heap
 * full.
 */
final class Preloading {
  private static final String INTERNAL = "dev.twoq.cache.internal.";

  /** A test holds this against the classes that have an initialiser. */
  static final List<String> CLASSES =
      Stream.concat(
              Stream.of(
                      "advisor.Alternatives",
                      "advisor.Simulation$1",
                      "budget.ReuseSampler",
                      "budget.ReuseSampler$Event",
                      "claims.Claims",
                      "claims.LoneClaims",
                      "concurrent.HotCount",
                      "concurrent.HotCount$Cell",
                      "concurrent.LockedCounts",
                      "concurrent.Mutex",
                      "concurrent.OutOfLine",
                      "expiry.Deadlines$Step",
                      "expiry.Lifetime",
                      "expiry.RenewedNode",
                      "expiry.TimedNode",
                      "expiry.Timing",
                      "expiry.TtlNode",
                      "loading.DeferredCallbacks",
                      "loading.Helpers",
                      "loading.Load",
                      "loading.LoaderCall",
                      "loading.Outcome$GivenUp",
                      "loading.Waiters$Place",
                      "loading.Watchdog",
                      "map.MapWrites",
                      "policy.Policy$1",
                      "seam.Engine",
                      "seam.Followed$Kind",
                      "seam.Found$State",
                      "sizing.Boundaries",
                      "sizing.Boundaries$Verdict",
                      "sizing.JdkCollections",
                      "sizing.JdkValues",
                      "sizing.WeighingPlans",
                      "store.WriteBuffer",
                      "store.WriteBuffer$Ticket",
                      "store.Contents",
                      "store.HitBuffer$Ring",
                      "store.Reads",
                      "store.Upkeep",
                      "store.Values",
                      "table.Node",
                      "table.NodeTable")
                  .map(INTERNAL::concat),
              Stream.of(
                  "dev.twoq.cache.RemovalCause",
                  "java.util.OptionalDouble",
                  "java.util.OptionalLong",
                  "java.util.concurrent.CompletableFuture",
                  "java.util.concurrent.ThreadLocalRandom",
                  "java.util.concurrent.atomic.AtomicBoolean",
                  "java.util.concurrent.atomic.AtomicReferenceArray",
                  "java.util.concurrent.atomic.Striped64$Cell",
                  "java.util.concurrent.locks.LockSupport",
                  "java.util.regex.Pattern"))
          .toList();

  private static final AtomicBoolean begun = new AtomicBoolean();

  private Preloading() {}

  /** The prelinker builds a cache too, and other threads need not wait for it. */
  static void ensureDone() {
    if (!begun.getAndSet(true)) {
      initialise();
      LambdaPrelinker.run();
    }
  }

  private static void initialise() {
    for (String name : CLASSES) {
      try {
        Class.forName(name, true, Preloading.class.getClassLoader());
      } catch (ClassNotFoundException absent) {
        // Another JDK, a shaded jar or a native image: the class is initialised when first used.
      }
    }
  }
}
