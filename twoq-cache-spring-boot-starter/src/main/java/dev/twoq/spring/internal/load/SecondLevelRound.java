package dev.twoq.spring.internal.load;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.remote.RemoteLookupResult;
import dev.twoq.spring.internal.remote.SecondLevel;
import dev.twoq.spring.internal.support.Futures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One question to one second level, for all the misses that have come to it. */
final class SecondLevelRound {
  /** Hears of a value that the second level had. */
  interface Hits {
    void take(KeyMiss miss, PendingPut from, @Nullable Object stored);
  }

  private final List<KeyMiss> misses = new ArrayList<>();
  private final List<PendingPut> puts = new ArrayList<>();
  private CompletableFuture<List<RemoteLookupResult>> answers = new CompletableFuture<>();

  SecondLevelRound(List<? extends KeyMiss> asking) {
    for (KeyMiss miss : asking) {
      PendingPut put = nextOf(miss);
      if (put != null && (puts.isEmpty() || put.store == puts.get(0).store)) {
        misses.add(miss);
        puts.add(put);
      }
    }
  }

  /**
   * Returns the put whose second level is next. If there is none, the miss moves on to the source.
   */
  static @Nullable PendingPut nextOf(KeyMiss miss) {
    for (; miss.nextToAsk < miss.puts.size(); miss.nextToAsk++) {
      if (miss.puts.get(miss.nextToAsk).asksSecondLevel()) {
        return miss.puts.get(miss.nextToAsk);
      }
    }
    miss.state = KeyMiss.State.LOADING;
    return null;
  }

  CompletableFuture<?> ask(SecondLevel.Waiting waiting) {
    try {
      answers = requireNonNull(puts.get(0).store.secondLevel).ask(puts, true, waiting);
    } catch (RuntimeException refused) {
      answers = CompletableFuture.failedFuture(refused);
    }
    return answers;
  }

  void sort(Hits hits) {
    List<RemoteLookupResult> all;
    try {
      all = Futures.join(answers);
    } catch (RuntimeException refused) {
      misses.get(0).lookUpFailed(puts.get(0), refused);
      all = Collections.nCopies(puts.size(), RemoteLookupResult.MISS);
    }
    for (int i = 0; i < misses.size(); i++) {
      KeyMiss miss = misses.get(i);
      switch (all.get(i).kind()) {
        case HIT -> {
          puts.get(i).copiedFromSecondLevel(all.get(i).value());
          hits.take(miss, puts.get(i), all.get(i).value());
        }
        case BUSY -> miss.state = KeyMiss.State.BUSY;
        case MISS -> miss.nextToAsk++;
      }
    }
  }
}
