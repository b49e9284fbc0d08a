package dev.twoq.spring.internal.load;

import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.spring.internal.store.LoadPurpose;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One key that a caller lacks, with its miss in each of our caches. One value ends them all. */
public class KeyMiss {
  /** Where it is on its way through the {@link LoadCoordinator}. */
  enum State {
    /** It is to lead or to follow. */
    NEW,
    /** It waits for another caller's load. */
    FOLLOWING,
    /** It is to be looked up in the second levels. */
    ASKING,
    /** Another instance is loading it. */
    BUSY,
    /** It is to be loaded from the source. */
    LOADING,
    DONE
  }

  /** Null until it is done, and for a key that the source lacks. */
  public @Nullable Object value;

  List<PendingPut> puts = List.of();
  State state = State.NEW;

  /** The first of the puts whose second level has not said that it lacks the key. */
  int nextToAsk;

  /** Whether it is to be loaded without waiting for anybody. */
  boolean alone;

  /** Whether it has found that it cannot run the source, and waits for its leader's late result. */
  volatile boolean cannotRun;

  /** The put on which it has last led or followed. */
  @Nullable PendingPut shared;

  volatile @Nullable CompletableFuture<Followed<Object>> followed;

  /** The miss that it has last followed, if that is known. */
  @Nullable KeyMiss leader;

  /** What it gives in the end, if it leads. That may be long after its followers have given up. */
  volatile @Nullable CompletableFuture<@Nullable Object> result;

  public final void add(PendingPut put) {
    if (puts.isEmpty()) {
      puts = List.of(put);
    } else {
      puts = new ArrayList<>(puts);
      puts.add(put);
    }
  }

  protected final List<PendingPut> puts() {
    return puts;
  }

  public final boolean isRefresh() {
    for (int i = 0; i < puts.size(); i++) {
      if (puts.get(i).purpose == LoadPurpose.REFRESH) {
        return true;
      }
    }
    return false;
  }

  /** See {@link PendingPut#end}. */
  public final void end() {
    for (int i = 0; i < puts.size(); i++) {
      puts.get(i).end();
    }
  }

  /** Turns a value as a cache holds it into the form that the caller expects. */
  protected @Nullable Object unwrap(PendingPut from, @Nullable Object stored) {
    return stored;
  }

  /** Hears that a second level has refused the key. If this returns, the source is asked. */
  protected void lookUpFailed(PendingPut in, RuntimeException failure) {
    throw failure;
  }

  /**
   * Returns the tags that the key has even without a value. A load that makes do without it
   * inherits those.
   */
  protected List<String> tagsWithoutValue() {
    return List.of();
  }
}
