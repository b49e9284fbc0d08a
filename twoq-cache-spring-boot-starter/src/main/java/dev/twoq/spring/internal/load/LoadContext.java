package dev.twoq.spring.internal.load;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.tracing.ObservedLoad;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A load in progress, as the cached calls made during it see it. They tell it their tags, and they
 * ask it which keys it is loading. The queries that it runs tell it what they read. It travels in a
 * thread-local, and in Reactor's context. It also holds the load's observation, in a cache that has
 * {@code observe}.
 */
public final class LoadContext {
  private static final ThreadLocal<@Nullable LoadContext> CURRENT = new ThreadLocal<>();

  private final @Nullable LoadContext parent;
  private final List<? extends KeyMiss> loading;

  /** The context that holds the tags. A publisher's subscriptions share those of its call. */
  private final LoadContext owner;

  /** The nearest load that others may wait for. */
  final @Nullable JointLoad joint;

  /** Null unless one of its own caches tracks tables. */
  private final @Nullable ReadTracker tracker;

  /** The thread on which such a cache's source was started. */
  private @Nullable Thread reader;

  // Guarded by this object's monitor, but for the test of whether there are any tags.
  private volatile @Nullable Set<String> tags;
  private LoadReads reads = LoadReads.NONE;
  private @Nullable Map<List<Object>, PendingPut> index;

  /** A thread that sees this late only sends one more call to the source, so it is not volatile. */
  private boolean ended;

  /** Null between runs of the source. Each step of a run hands it on to the next. */
  private @Nullable ObservedLoad observed;

  private LoadContext(
      @Nullable LoadContext parent,
      List<? extends KeyMiss> loading,
      @Nullable JointLoad joint,
      @Nullable LoadContext owner) {
    this.parent = parent;
    this.loading = loading;
    this.joint = joint != null || parent == null ? joint : parent.joint;
    this.owner = owner == null ? this : owner;
    tracker = LoadedKeys.tracker(loading);
  }

  public LoadContext(
      @Nullable LoadContext parent, List<? extends KeyMiss> loading, @Nullable JointLoad joint) {
    this(parent, loading, joint, null);
  }

  /**
   * Returns the context for one subscription to this load's publisher, made inside another load or
   * none.
   */
  public LoadContext forSubscriber(@Nullable LoadContext enclosing) {
    LoadContext own = new LoadContext(enclosing == null ? parent : enclosing, loading, null, owner);
    own.observed = observed;
    if (own.parent != null) {
      own.parent.inheritAll(this);
    }
    if (tracker != null) {
      own.run(() -> true);
    }
    return own;
  }

  /** Returns the load that this thread is running, if any. */
  public static @Nullable LoadContext current() {
    return running(CURRENT.get());
  }

  /** Returns this context or the nearest above it that has not ended. */
  public static @Nullable LoadContext running(@Nullable LoadContext context) {
    while (context != null && context.ended) {
      context = context.parent;
    }
    return context;
  }

  /** Runs code as part of a load, or of none. */
  public static <R extends @Nullable Object> R within(
      @Nullable LoadContext context, Supplier<R> code) {
    LoadContext previous = CURRENT.get();
    CURRENT.set(context);
    try {
      return code.get();
    } finally {
      CURRENT.set(previous);
    }
  }

  /**
   * Calls the source as part of this load, and starts the observation.
   *
   * @param lazy whether it gives a publisher, which is observed only once it is subscribed to
   */
  public <R extends @Nullable Object> R callSource(boolean lazy, Supplier<R> source) {
    ObservedLoad own = lazy ? null : observe(null);
    return own == null ? run(source) : own.inScope(() -> run(source));
  }

  /** Runs the source as part of this load. */
  public <R extends @Nullable Object> R run(Supplier<R> source) {
    ReadTracker own = tracker;
    if (own == null) {
      return within(this, source);
    }
    reader = Thread.currentThread();
    return within(this, () -> own.load(source));
  }

  /** Returns the run's observation, if any. One that is yet to start gets this parent. */
  public @Nullable ObservedLoad observe(@Nullable Object parentObservation) {
    if (observed == null) {
      observed = LoadObservations.start(loading, parentObservation);
    }
    return observed;
  }

  /** Ends the observation of a run that has given its result. */
  public void sourceSucceeded() {
    ObservedLoad own = observed;
    if (own != null) {
      observed = null;
      own.succeeded();
    }
  }

  /** The same for a failure. A method that throws in place of giving a publisher is seen too. */
  public void sourceFailed(Throwable failure) {
    ObservedLoad own = observe(null);
    if (own != null) {
      observed = null;
      own.failed(Failures.original(Futures.unwrap(failure)));
    }
  }

  /**
   * Ends it, and the context of the call that it is a subscription of. A run that has neither
   * succeeded nor failed counts as cancelled.
   */
  public void end() {
    ObservedLoad own = observed;
    if (own != null) {
      own.cancelled();
    }
    ended = true;
    owner.ended = true;
  }

  /** Tells whether this load, or one that it is part of, is loading the key. */
  public boolean isLoading(CacheStore store, Object id) {
    return loadOf(store, id) != null;
  }

  @Nullable PendingPut loadOf(CacheStore store, Object id) {
    for (LoadContext each = this; each != null; each = each.parent) {
      PendingPut put = each.ended ? null : each.ownLoadOf(store, id);
      if (put != null) {
        return put;
      }
    }
    return null;
  }

  private @Nullable PendingPut ownLoadOf(CacheStore store, Object id) {
    return loading.size() > LoadedKeys.MOST_TO_SEARCH
        ? index().get(List.of(store, id))
        : LoadedKeys.search(loading, store, id);
  }

  private synchronized Map<List<Object>, PendingPut> index() {
    index = index == null ? LoadedKeys.index(loading) : index;
    return index;
  }

  /** Tells whether this load, or one that it is part of, is for a cache that tracks tables. */
  public boolean isTracked() {
    return tracker != null || (parent != null && parent.isTracked());
  }

  /**
   * Hears that tables have been read. The nearest load that tracks them gets their tags, and so do
   * those that it is part of.
   */
  public void read(List<String> tables, long asOf) {
    LoadContext each = this;
    for (; each != null && each.tracker == null; each = each.parent) {
      LoadedKeys.noteUntrackedRead(each.loading);
    }
    if (each != null) {
      each.inherit(tables);
      each.note(new LoadReads(asOf, true, null, false));
    }
  }

  /** Tells this load, and all that it is part of, more about their reads. */
  public void note(LoadReads more) {
    for (LoadContext each = this; each != null; each = each.parent) {
      if (more.unseen() != null && each.tracker == null) {
        LoadedKeys.noteUntrackedRead(each.loading);
      }
      synchronized (each.owner) {
        each.owner.reads = each.owner.reads.and(more);
      }
    }
  }

  /** Returns what is known of its reads, once the source has given its result. */
  LoadReads finishReads() {
    if (tracker != null && reader != Thread.currentThread()) {
      note(LoadReads.OTHER_THREAD);
    } else if (tracker != null && !reads().any()) {
      note(
          tags().stream().anyMatch(TagNames::isOurs)
              ? LoadReads.ONLY_FROM_SESSION
              : LoadReads.NO_TABLE);
    }
    return reads();
  }

  private LoadReads reads() {
    if (owner.tags == null && tracker == null) {
      return LoadReads.NONE;
    }
    synchronized (owner) {
      return owner.reads;
    }
  }

  /** Takes over all that another context has gathered. */
  public void inheritAll(LoadContext other) {
    inherit(other.tags());
    if (!other.reads().equals(LoadReads.NONE)) {
      note(other.reads());
    }
  }

  /** Gives tags to this load and to all that it is part of. */
  public void inherit(List<String> more) {
    for (LoadContext each = this; each != null && !more.isEmpty(); each = each.parent) {
      each.owner.add(more);
    }
  }

  /** Gives tags to the loads that this one is part of. */
  public void passUp(List<String> own) {
    if (parent != null) {
      parent.inherit(own);
    }
  }

  /**
   * Inherits the tags of an entry whose value the load has got. If the entry is gone, they are
   * unknown.
   */
  public void inheritFrom(CacheStore store, Object id, @Nullable Object value) {
    if (store.local.mayHaveTags()) {
      inherit(requireNonNullElse(store.local.engine.tagsOf(id, value), List.of(TagNames.ANY)));
    }
    if (store.tracker != null) {
      note(LoadReads.SOME);
    } else if (store.local.hasUntrackedReads()) {
      note(
          LoadReads.unseen(
              "it used an entry of cache '"
                  + store.local.name
                  + "', which reads the database without track-tables. Give that cache the setting too"));
    }
  }

  private synchronized void add(List<String> more) {
    Set<String> all = tags == null ? new HashSet<>() : tags;
    TagNames.merge(all, more);
    tags = all;
  }

  public int tagCount() {
    synchronized (owner) {
      Set<String> all = owner.tags;
      return all == null ? 0 : all.size();
    }
  }

  /** Returns the tags inherited so far. */
  public List<String> tags() {
    return tagsWith(List.of());
  }

  /** Returns the tags for a result that has these of its own. */
  public List<String> tagsWith(List<String> own) {
    Set<String> inherited = owner.tags;
    if (inherited == null) {
      return own;
    }
    synchronized (owner) {
      if (own.isEmpty()) {
        return List.of(inherited.toArray(String[]::new));
      }
      Set<String> all = new HashSet<>(inherited);
      TagNames.merge(all, own);
      return List.copyOf(all);
    }
  }
}
