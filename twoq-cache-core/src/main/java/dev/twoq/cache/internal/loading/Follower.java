package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.store.Values;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Tells a joint load how another's load of one key has ended. */
final class Follower<K, V> implements Consumer<Outcome> {
  private final CompletableFuture<Followed<V>> answer = new CompletableFuture<>();
  private final LoadLifecycle<K, V> loads;
  private final Wanted<K> wanted;
  private final Load<?> other;

  Follower(LoadLifecycle<K, V> loads, Wanted<K> wanted, Load<?> other) {
    this.other = other;
    this.loads = loads;
    this.wanted = wanted;
  }

  CompletableFuture<Followed<V>> follow() {
    loads.whenEnded(other, answer, this);
    return answer;
  }

  @Override
  public void accept(Outcome outcome) {
    Outcome own = loads.orFallbackOrFailure(wanted, outcome);
    if (own instanceof Outcome.Loaded loaded) {
      answer.complete(new Followed<>(Followed.Kind.VALUE, Values.fromStored(loaded.stored())));
    } else if (own instanceof Outcome.Failed failed && other.joint) {
      answer.completeExceptionally(failed.cause());
    } else if (own == Outcome.GivenUp.NOT_IN_SOURCE) {
      answer.complete(new Followed<>(Followed.Kind.NOT_IN_SOURCE, null));
    } else {
      // A loader of one key may fail just to say that there is none, which must not fail the other
      // keys.
      boolean alone = own.isRejection() || own instanceof Outcome.Failed;
      answer.complete(new Followed<>(alone ? Followed.Kind.ALONE : Followed.Kind.AGAIN, null));
    }
  }
}
