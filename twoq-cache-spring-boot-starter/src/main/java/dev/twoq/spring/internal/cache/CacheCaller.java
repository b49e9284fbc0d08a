package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.PendingRefreshes;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One annotation of one call as it uses one cache: who asks, and what the cache has found for it.
 */
public final class CacheCaller {
  /** Stands for code that calls a cache by hand. Nothing is recorded in it. */
  static final CacheCaller MANUAL =
      new CacheCaller(false, ChangeMode.IMMEDIATE, null, manager -> {});

  /** A value that was served, as its cache holds it. */
  public record Served(CacheStore store, Object id, @Nullable Object value) {}

  /** Whether a put is the result of a miss, and no news of a change in the source. */
  final boolean fills;

  final ChangeMode mode;

  /** The native cache that the annotation means. A wrapper may use others for data of its own. */
  final @Nullable Object subject;

  /** Hears of the manager whose cache is reached, which may be hidden behind wrappers. */
  final Consumer<TagEvictor> managers;

  /** See {@link PendingPut#origin}. */
  @Nullable Origin origin;

  /** Whether its results have tags of their own. */
  boolean tagged;

  /** The cache whose namespace was taken on the caller's thread, and that namespace. */
  @Nullable CacheStore namespaced;

  @Nullable String namespace;

  /** The miss that the method's result is for. */
  @Nullable PendingPut opened;

  /** The misses that wrappers have had. Their puts are fills too. */
  List<PendingPut> wrappers = List.of();

  @Nullable Served served;

  /** Set if the value was served although it is due, and this caller is to have it refreshed. */
  PendingRefreshes.@Nullable Ticket due;

  /** The id to which the last operation came, if it has reached the subject. */
  @Nullable Object reached;

  CacheCaller(
      boolean fills, ChangeMode mode, @Nullable Object subject, Consumer<TagEvictor> managers) {
    this.fills = fills;
    this.mode = mode;
    this.subject = subject;
    this.managers = managers;
  }

  /** Returns the same caller, with nothing found yet. */
  CacheCaller copy() {
    CacheCaller copy = new CacheCaller(fills, mode, subject, managers);
    copy.tagged = tagged;
    copy.origin = origin;
    copy.namespaced = namespaced;
    copy.namespace = namespace;
    return copy;
  }

  boolean means(CacheStore store) {
    return store.local.core == subject;
  }

  /** Returns null for a cache without namespaces. */
  @Nullable String namespaceIn(CacheStore store) {
    KeyNamespaces namespaces = store.local.namespaces;
    if (namespaces == null) {
      return null;
    }
    return namespaced == store && namespace != null ? namespace : namespaces.current();
  }

  Object idOf(CacheStore store, Object key) {
    KeyNamespaces namespaces = store.local.namespaces;
    return namespaces == null ? key : namespaces.idOf(requireNonNull(namespaceIn(store)), key);
  }

  /** The subject's latest miss is the method's. Any other is a wrapper's. */
  void add(PendingPut put) {
    PendingPut other = means(put.store) ? opened : put;
    opened = means(put.store) ? put : opened;
    if (other != null) {
      wrappers = Stream.concat(Stream.of(other), wrappers.stream()).toList();
    }
  }

  /** Returns the miss that a put of this key completes, if any. */
  @Nullable PendingPut missFor(CacheStore store, Object key) {
    if (opened != null && opened.isFor(store, key)) {
      return opened;
    }
    for (PendingPut put : wrappers) {
      if (put.isFor(store, key)) {
        return put;
      }
    }
    return null;
  }
}
