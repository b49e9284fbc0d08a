package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.store.Values;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Tells a joint load how another caller's load of one key has ended. */
final class Follower<K, V> implements Consumer<Outcome> {
  private final CompletableFuture<Followed<V>> answer = new CompletableFuture<>();
  private final LoadLifecycle<K, V> loads;
  private final LoadRequest<K> request;
  private final Load<?> other;
  private final boolean bulk;

  Follower(LoadLifecycle<K, V> loads, LoadRequest<K> request, Load<?> other, boolean bulk) {
    this.other = other;
    this.loads = loads;
    this.request = request;
    this.bulk = bulk;
  }

  CompletableFuture<Followed<V>> follow() {
    loads.whenEnded(other, answer, this);
    return answer;
  }

  @Override
  public void accept(Outcome outcome) {
    Outcome own = loads.orFallbackOrFailure(request, outcome);
    Load.Joint leader = other.joint;
    // A loader of one key may fail just to say that there is none, which must not fail a bulk load.
    boolean sharesFailure = !bulk || (leader != null && leader.bulk());
    if (own instanceof Outcome.Failed failed && sharesFailure) {
      answer.completeExceptionally(failed.cause());
      return;
    }
    V value = own instanceof Outcome.Loaded loaded ? Values.fromStored(loaded.stored()) : null;
    answer.complete(new Followed<>(kindOf(own), value, leader == null ? null : leader.caller()));
  }

  private Followed.Kind kindOf(Outcome own) {
    if (own instanceof Outcome.Loaded) {
      return Followed.Kind.VALUE;
    }
    if (own == Outcome.GivenUp.NOT_IN_SOURCE && bulk) {
      return Followed.Kind.NOT_IN_SOURCE;
    }
    return own.isRejection() || own instanceof Outcome.Failed
        ? Followed.Kind.ALONE
        : Followed.Kind.AGAIN;
  }
}
