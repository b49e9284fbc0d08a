package dev.twoq.spring.internal.load;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.spring.internal.remote.SecondLevel;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one caller's misses to their values. This is the one place that decides who loads, who
 * waits and when a stale value is served. A single key is a batch of one.
 *
 * <p>Each round leads the keys that nobody is loading, asks the second levels for them, and hands
 * the rest to the source. Only then does it wait for the keys that others are loading, so callers
 * whose keys overlap cannot deadlock. A key for which that wait yields nothing starts another
 * round.
 *
 * <p>It never blocks and never calls the source: {@link #advance} says what is to happen next, and
 * a {@code BlockingLoadDriver} or an {@code AsyncLoadDriver} does it.
 */
public final class LoadCoordinator<M extends KeyMiss> {
  /** An event to wait for, and the step that follows it. */
  record Wait(CompletableFuture<?> event, boolean onOtherLoads, Runnable then) {}

  final LoadRules rules;
  final @Nullable LoadContext enclosing;

  /** Null if none of the misses is shared. */
  final @Nullable JointLoad joint;

  private final List<M> misses;
  private List<M> batch = List.of();

  /** Takes the load that this one is part of, if any. */
  public LoadCoordinator(List<M> misses, LoadRules rules, @Nullable LoadContext enclosing) {
    this.misses = misses;
    this.rules = rules;
    this.enclosing = enclosing;
    PendingPut shared = null;
    for (int i = 0; i < misses.size(); i++) {
      leaveToEnclosingLoad(misses.get(i), enclosing);
      shared = shared != null ? shared : rules.sharedPut(misses.get(i));
    }
    joint = shared == null ? null : openJointLoad(shared.store.local.engine);
  }

  private static void leaveToEnclosingLoad(KeyMiss miss, @Nullable LoadContext enclosing) {
    for (int i = 0; enclosing != null && i < miss.puts.size(); i++) {
      PendingPut put = miss.puts.get(i);
      if (enclosing.isLoading(put.store, put.id())) {
        put.leaveToEnclosingLoad();
      }
    }
  }

  /** The enclosing load may be on another thread, and must be known to depend on this one. */
  private JointLoad openJointLoad(Engine<Object, Object> engine) {
    JointLoad outer = enclosing == null || !rules.async() ? null : enclosing.joint;
    return JointLoads.run(outer, () -> engine.openJointLoad(rules.bulk()));
  }

  /**
   * Returns what to wait for; or null once {@link #batch} has the keys to load, or is empty at the
   * end.
   */
  @Nullable Wait advance() {
    boolean asking = false;
    for (int i = 0; i < misses.size(); i++) {
      M miss = misses.get(i);
      if (miss.state == KeyMiss.State.NEW) {
        leadOrFollow(miss);
      }
      asking |= miss.state == KeyMiss.State.ASKING && SecondLevelRound.nextOf(miss) != null;
    }
    if (asking) {
      return askSecondLevel();
    }
    batch = inState(KeyMiss.State.LOADING);
    if (!batch.isEmpty()) {
      return null;
    }
    List<M> busy = inState(KeyMiss.State.BUSY);
    if (!busy.isEmpty()) {
      busy.forEach(miss -> miss.state = KeyMiss.State.ASKING);
      return askSecondLevel();
    }
    List<M> following = inState(KeyMiss.State.FOLLOWING);
    return following.isEmpty()
        ? null
        : new Wait(
            CompletableFuture.allOf(
                following.stream().map(miss -> miss.followed).toArray(CompletableFuture<?>[]::new)),
            true,
            () -> following.forEach(this::takeFromLeader));
  }

  private List<M> inState(KeyMiss.State state) {
    if (misses.size() == 1) {
      return misses.get(0).state == state ? misses : List.of();
    }
    List<M> some = new ArrayList<>();
    for (M miss : misses) {
      if (miss.state == state) {
        some.add(miss);
      }
    }
    return some;
  }

  public boolean isShared() {
    return joint != null;
  }

  boolean hasNewRound() {
    return !inState(KeyMiss.State.NEW).isEmpty();
  }

  List<M> batch() {
    return batch;
  }

  private void leadOrFollow(M miss) {
    miss.shared = joint == null || miss.alone ? null : rules.sharedPut(miss);
    if (joint != null && miss.shared != null) {
      miss.result = new CompletableFuture<>();
      miss.followed = joint.leadOrFollow(miss.shared.claim(), miss);
    }
    miss.state =
        miss.shared != null && miss.followed != null
            ? KeyMiss.State.FOLLOWING
            : KeyMiss.State.ASKING;
  }

  private Wait askSecondLevel() {
    SecondLevelRound round = new SecondLevelRound(inState(KeyMiss.State.ASKING));
    return new Wait(round.ask(waiting()), false, () -> round.sort(this::takeCached));
  }

  private SecondLevel.Waiting waiting() {
    if (!rules.async()) {
      return SecondLevel.Waiting.LOOK_UP_AND_PUT;
    }
    // On another thread the source would run outside the caller's transaction.
    return rules.staysOnThread() || Transactions.current() != null
        ? SecondLevel.Waiting.LOOK_UP
        : SecondLevel.Waiting.NEITHER;
  }

  private void takeFromLeader(M miss) {
    Followed<Object> outcome;
    try {
      outcome = requireNonNull(miss.followed).join();
    } catch (CancellationException cancelled) {
      throw new LoadException(cancelled);
    } catch (CompletionException failure) {
      // The cache in which callers take turns need not be the one that keeps stale values.
      takeStaleOrThrow(miss, Futures.unwrap(failure), enclosing);
      return;
    }
    switch (outcome.kind()) {
      case VALUE -> takeCached(miss, requireNonNull(miss.shared), outcome.value());
      case NOT_IN_SOURCE -> {
        passTagsWithoutValue(miss, enclosing);
        finish(miss, null);
      }
      case ALONE, AGAIN -> {
        miss.alone = outcome.kind() == Followed.Kind.ALONE;
        miss.state = KeyMiss.State.NEW;
        // Misses of another class have their values in another form.
        if (outcome.leader() instanceof KeyMiss leader && leader.getClass() == miss.getClass()) {
          miss.leader = leader.cannotRun ? leader.leader : leader;
        }
      }
    }
  }

  /** Ends a miss with the result of a load that has not stored it, and whose tags are unknown. */
  void takeLate(M miss, CompletableFuture<?> result) {
    if (enclosing != null) {
      enclosing.inherit(List.of(TagNames.ANY));
    }
    try {
      Object value = result.join();
      if (requireNonNull(miss.leader).puts.stream()
          .anyMatch(put -> put.mayPredate(miss.puts.get(0)))) {
        throw new LoadException(new KeyChangedException());
      }
      finish(miss, miss.puts.get(0).store.handOut(value));
    } catch (CompletionException failure) {
      takeStaleOrThrow(miss, Futures.unwrap(failure), enclosing);
    }
  }

  private void takeCached(KeyMiss miss, PendingPut from, @Nullable Object stored) {
    takeCached(miss, from, stored, enclosing);
  }

  private static void takeCached(
      KeyMiss miss, PendingPut from, @Nullable Object stored, @Nullable LoadContext inheritor) {
    if (inheritor != null) {
      inheritor.inheritFrom(from.store, from.id(), stored);
    }
    finish(miss, miss.unwrap(from, from.store.handOut(stored)));
  }

  private static void finish(KeyMiss miss, @Nullable Object value) {
    miss.value = value;
    miss.state = KeyMiss.State.DONE;
    miss.end();
    CompletableFuture<@Nullable Object> result = miss.result;
    if (result != null) {
      result.complete(value);
    }
  }

  private static void passTagsWithoutValue(KeyMiss miss, @Nullable LoadContext inheritor) {
    if (inheritor != null) {
      inheritor.inherit(miss.tagsWithoutValue());
    }
  }

  private void takeStaleOrThrow(KeyMiss miss, Throwable failure, @Nullable LoadContext inheritor) {
    passTagsWithoutValue(miss, inheritor);
    for (int i = 0; rules.acceptsStale() && i < miss.puts.size(); i++) {
      Cached<Object> stale = miss.puts.get(i).staleFor(failure);
      if (stale != null) {
        takeCached(miss, miss.puts.get(i), stale.value(), inheritor);
        return;
      }
    }
    CompletableFuture<@Nullable Object> result = miss.result;
    if (result != null) {
      result.completeExceptionally(failure);
    }
    throw new LoadException(failure);
  }

  /** Notes that the source is run for the batch, and returns the context to run it in. */
  public LoadContext start() {
    PendingPut first = null;
    for (int i = 0; i < batch.size(); i++) {
      for (int j = 0; j < batch.get(i).puts.size(); j++) {
        PendingPut put = batch.get(i).puts.get(j);
        first = first == null ? put : first;
        put.start(batch.size(), first);
      }
    }
    return new LoadContext(enclosing, batch, joint);
  }

  /**
   * Notes that the source is a publisher, which somebody has subscribed to inside this load or
   * none.
   */
  public void subscribed(@Nullable LoadContext subscribers) {
    for (M miss : batch) {
      leaveToEnclosingLoad(miss, subscribers);
      miss.puts.forEach(PendingPut::joinTransaction);
    }
  }

  /** Ends the batch. The action sets each key's value, and puts or rejects that. */
  public void succeeded(Consumer<M> store, LoadContext context) {
    LoadReads reads = context.finishReads();
    for (int i = 0; i < batch.size(); i++) {
      M miss = batch.get(i);
      // Finishing a key runs its waiters, which may ask for the next key. So that one is
      // marked as loaded only in its own turn.
      for (int j = 0; j < miss.puts.size(); j++) {
        miss.puts.get(j).loaded(reads);
      }
      store.accept(miss);
      finish(miss, miss.value);
    }
  }

  /**
   * Ends the batch with a stale value for each key. A result with some keys left out would say that
   * they are absent, so if one has none, all fail.
   *
   * @param replaceable false once the caller has got part of the result
   * @throws LoadException with the failure, if that is what the caller gets
   */
  public void failed(Throwable failure, boolean replaceable, LoadContext context) {
    for (M miss : batch) {
      miss.puts.forEach(put -> put.failed(failure));
      passTagsWithoutValue(miss, context);
    }
    if (!replaceable || batch.isEmpty()) {
      throw new LoadException(failure);
    }
    batch.forEach(miss -> takeStaleOrThrow(miss, failure, context));
    if (!rules.async() && Failures.original(failure) instanceof InterruptedException) {
      // A stale value has replaced the exception, so the flag must tell the caller of the
      // interrupt.
      Thread.currentThread().interrupt();
    }
  }

  /** Has nobody wait for the batch, here or on another instance. Its result can still be stored. */
  public void stepDown() {
    for (M miss : batch) {
      miss.puts.forEach(put -> put.claim().stepDown());
      miss.puts.forEach(PendingPut::releaseLease);
    }
  }

  /** Stops waiting for other callers. */
  void stopFollowing() {
    for (int i = 0; joint != null && i < misses.size(); i++) {
      CompletableFuture<?> followed = misses.get(i).followed;
      if (followed != null) {
        followed.cancel(false);
      }
    }
  }

  /** Gives up whatever has no value by now. */
  public void end() {
    stopFollowing();
    for (int i = 0; i < misses.size(); i++) {
      KeyMiss miss = misses.get(i);
      miss.end();
      CompletableFuture<?> result = miss.result;
      if (result != null && !result.isDone()) {
        result.completeExceptionally(new KeyChangedException());
      }
    }
    if (joint != null) {
      joint.end();
    }
  }
}
