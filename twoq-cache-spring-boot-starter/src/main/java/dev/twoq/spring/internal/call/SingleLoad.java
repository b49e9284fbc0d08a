package dev.twoq.spring.internal.call;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.load.AsyncLoad;
import dev.twoq.spring.internal.load.BlockingLoad;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ObjectUtils;

/**
 * Runs a method that has Spring's annotations, and makes its puts: after a miss, or for a
 * {@code @CachePut}.
 */
final class SingleLoad extends MethodLoad {
  private final List<OperationCall> reads;
  private final List<OperationCall> writes;

  /**
   * Taken before the method runs, so that a put which another write has overtaken is not stored.
   */
  private PutDetails began = PutDetails.NONE;

  private List<OperationCall> puts = List.of();

  /** Takes the {@code @Cacheable}s that have missed, and the {@code @CachePut}s. */
  SingleLoad(CacheInvocation call, List<OperationCall> reads, List<OperationCall> writes) {
    super(call);
    this.reads = reads;
    this.writes = writes;
  }

  /**
   * Returns what the method would. The function answers with a value that another caller or a
   * second level had.
   */
  @Nullable Object load(CallMiss miss, Function<@Nullable Object, @Nullable Object> found) {
    List<CallMiss> misses = List.of(miss);
    checkRefresh(misses);
    LoadRules rules = rules(false, false);
    if (!rules.async() || !rules.mayWait(miss)) {
      LoadCoordinator<CallMiss> load = new LoadCoordinator<>(misses, rules, call.enclosing);
      return load.isShared()
          ? BlockingLoad.onThisThread(load, () -> loadHere(load, misses, found))
          : loadHere(load, misses, found);
    }
    return startAsync(
        misses,
        rules,
        (load, own, adapter) ->
            load.isShared()
                ? runDetached(load, adapter, () -> own.get(0).value)
                : adapter.after(
                    AsyncLoad.nextBatch(load), runs -> afterSecondLevel(load, own, runs, found)));
  }

  private @Nullable Object loadHere(
      LoadCoordinator<CallMiss> load,
      List<CallMiss> misses,
      Function<@Nullable Object, @Nullable Object> found) {
    boolean runs;
    try {
      runs = BlockingLoad.awaitBatch(load);
    } catch (RuntimeException failure) {
      load.end();
      throw failure instanceof LoadException others ? asThrown(others) : failure;
    }
    if (runs) {
      return run(load, misses);
    }
    load.end();
    return found.apply(misses.get(0).value);
  }

  private @Nullable Object afterSecondLevel(
      LoadCoordinator<CallMiss> load,
      List<CallMiss> misses,
      boolean runs,
      Function<@Nullable Object, @Nullable Object> found) {
    try {
      return runs ? run(load, misses) : found.apply(misses.get(0).value);
    } catch (ThrowableWrapper failure) {
      return call.plan.adapter.fromFuture(CompletableFuture.failedFuture(failure.getOriginal()));
    }
  }

  /**
   * Runs the method for this caller alone, who can cancel it and gets a publisher's elements as
   * they come.
   */
  private @Nullable Object run(LoadCoordinator<CallMiss> load, List<CallMiss> misses) {
    boolean endsLater = false;
    try {
      LoadContext context = load.start();
      Object result;
      try {
        result = LoadContext.within(context, () -> fetch(misses, context));
      } catch (ThrowableWrapper failure) {
        return call.plan.adapter.answer(staleOrThrow(load, misses.get(0), failure, context));
      }
      ResultAdapter actual = ResultAdapters.ofResult(result);
      Object value = ObjectUtils.unwrapOptional(result);
      if (!actual.isAsync()) {
        call.outcome = call.plan.evicts ? new Cached<>(result) : null;
        choosePuts(value);
        load.succeeded(store(misses, value, context));
        return result;
      }
      if (!choosePuts(result) && call.plan.extensions.tagger() == null) {
        return result;
      }
      if (load.isShared()) {
        // The method is declared as blocking. Nobody can wait for what it has left for later.
        load.stepDown();
      }
      endsLater = true;
      return actual.observe(
          result,
          puts.isEmpty() && !call.plan.evicts ? ResultListener.Use.FILL : ResultListener.Use.PUT,
          enclosing ->
              new Completion(
                  load, misses, actual.isLazy(), context.forSubscriber(enclosing), enclosing));
    } finally {
      if (!endsLater) {
        load.end();
      }
    }
  }

  private static @Nullable Object staleOrThrow(
      LoadCoordinator<CallMiss> load,
      CallMiss miss,
      ThrowableWrapper failure,
      LoadContext context) {
    try {
      load.failed(failure.getOriginal(), true, context);
    } catch (LoadException noStaleValue) {
      throw failure;
    }
    return miss.value;
  }

  /**
   * Evaluates the conditions, and tells whether anything may be stored. As in Spring, they see a
   * future and not its value.
   */
  private boolean choosePuts(@Nullable Object result) {
    boolean fills = false;
    for (int i = 0; i < reads.size(); i++) {
      fills |= reads.get(i).applies(result);
    }
    puts = writes.isEmpty() ? writes : writes.stream().filter(put -> put.applies(result)).toList();
    return fills || !puts.isEmpty();
  }

  @Override
  @Nullable Object invoke(List<CallMiss> batch) {
    if (!writes.isEmpty()) {
      long now = ChangeHistory.now();
      // What a blocking method changes itself is no rival. An event loop's thread serves other
      // callers too.
      began =
          new PutDetails(
              List.of(),
              TagEvictionClock.now(),
              call.plan.adapter.isAsync() ? now : ChangeHistory.onThisThread(now));
    }
    return call.proceed();
  }

  @Override
  Consumer<CallMiss> split(List<CallMiss> batch, @Nullable Object value, LoadContext context) {
    return miss -> {
      miss.value = value;
      ResultTags tags = ResultTags.of(call, context, null, value);
      int first = 0;
      for (int i = 0; i < reads.size(); i++) {
        OperationCall read = reads.get(i);
        if (read.passes(value)) {
          put(read, miss.caches, first, value, tags, PutDetails.NONE);
        }
        first += read.caches.size();
      }
      for (int i = 0; i < puts.size(); i++) {
        put(puts.get(i), puts.get(i).caches, 0, value, tags, began);
      }
    };
  }

  /** Takes a list that has the operation's caches, and where they start in it. */
  private void put(
      OperationCall operation,
      List<CacheAccess> caches,
      int first,
      @Nullable Object value,
      ResultTags tags,
      PutDetails details) {
    Object key = operation.accepts(value) ? operation.key(value) : null;
    if (key != null) {
      CacheTrace.putting(key, operation.resolved());
    }
    for (int i = first; i < first + operation.caches.size(); i++) {
      if (key == null) {
        caches.get(i).reject(false, false);
      } else {
        tags.put(call, caches.get(i), key, value, details);
      }
    }
  }

  @Override
  boolean keysAreStable(List<CallMiss> misses) {
    return reads.stream().filter(read -> !read.hasStableKey()).toList().isEmpty();
  }

  @Override
  boolean keysAreUnchanged(List<CallMiss> batch) {
    return reads.stream().allMatch(OperationCall::keyIsUnchanged);
  }

  @Override
  boolean argumentsAreUnchanged(List<CallMiss> batch) {
    return reads.stream().allMatch(OperationCall::argumentsAreUnchanged);
  }

  /** Ends the load with the method's future, or with one subscription to its publisher. */
  private final class Completion implements ResultListener {
    private final LoadCoordinator<CallMiss> load;
    private final List<CallMiss> misses;
    private final LoadContext context;

    /** Whether another subscription may follow, for which the misses stay open after a failure. */
    private final boolean repeatable;

    Completion(
        LoadCoordinator<CallMiss> load,
        List<CallMiss> misses,
        boolean repeatable,
        LoadContext context,
        @Nullable LoadContext enclosing) {
      this.load = load;
      this.misses = misses;
      this.repeatable = repeatable;
      this.context = context;
      load.subscribed(enclosing);
    }

    @Override
    public LoadContext context() {
      return context;
    }

    @Override
    public void succeeded(@Nullable Object value) {
      context.end();
      call.outcome = new Cached<>(value);
      try {
        load.succeeded(store(misses, value, context));
      } finally {
        load.end();
      }
    }

    @Override
    public @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
      context.end();
      try {
        load.failed(failure, replaceable, context);
        return new Cached<>(misses.get(0).value);
      } catch (LoadException noStaleValue) {
        cancelled();
        return null;
      }
    }

    @Override
    public void cancelled() {
      context.end();
      if (repeatable) {
        load.stepDown();
      } else {
        load.end();
      }
    }
  }
}
