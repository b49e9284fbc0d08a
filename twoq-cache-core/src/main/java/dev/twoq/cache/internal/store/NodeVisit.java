package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.table.Node;
import java.util.function.Consumer;
import java.util.function.Function;

/** Changes some of the entries, each in a hold of the lock of its own. A clear ends its work. */
abstract class NodeVisit implements Consumer<Node> {
  private final Store store;
  private final Contents home;
  private final Removals removals;

  NodeVisit(Store store, Contents home, Removals removals) {
    this.store = store;
    this.home = home;
    this.removals = removals;
  }

  /** Runs without the lock. */
  abstract boolean concerns(Node node);

  /** Runs under the lock, for a node that is alive. */
  abstract void change(Node node);

  final void run() {
    home.table.forEach(this);
  }

  @Override
  public final void accept(Node node) {
    if (node.isAlive() && concerns(node)) {
      store.slice(
          removals,
          new Function<Contents, Boolean>() {
            @Override
            public Boolean apply(Contents present) {
              if (present == home && node.isAlive()) {
                change(node);
              }
              return true;
            }
          });
    }
  }
}
