package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cache.Answer;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.SecondLevel;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** Answers local misses from the second level, and shares what the method gives for the others. */
final class SharedFills implements SecondLevel {
  private final SharedCache cache;
  private final LoadWait loadWait;
  private final BiConsumer<Object, Boolean> evict;

  /** Takes what evicts an id everywhere, given whether the thread must not wait. */
  SharedFills(SharedCache cache, Duration loadWait, BiConsumer<Object, Boolean> evict) {
    this.cache = cache;
    this.loadWait = new LoadWait(loadWait);
    this.evict = evict;
  }

  @Override
  public CompletableFuture<List<Answer>> ask(List<Fill> fills, boolean willLoad, boolean async) {
    return cache.local.isOn()
        ? new SharedLookup(cache, loadWait, fills, willLoad, async).run()
        : CompletableFuture.completedFuture(Collections.nCopies(fills.size(), Answer.MISS));
  }

  @Override
  public void expectTags() {
    cache.labels.expect(cache.member.core::clear);
  }

  /** Or the next miss would copy the old value back. */
  @Override
  public void refreshFoundNothing(Object id, boolean async) {
    evict.accept(id, async);
  }
}
