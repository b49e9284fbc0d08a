package dev.twoq.spring.internal.store;

import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The keys of one cache whose refresh is queued or running on its executor. */
public final class PendingRefreshes {
  /** Only a refresh's task holds its ticket, so one that the executor drops is forgotten. */
  private final Set<Ticket> pending =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  /** The right to refresh one key. */
  public final class Ticket {
    private final Object id;
    private final int hash;

    private Ticket(Object id) {
      this.id = id;
      hash = id.hashCode();
    }

    /** Tells whether its key has not been mutated. */
    public boolean isIntact() {
      return hash == id.hashCode();
    }

    public void release() {
      pending.remove(this);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Ticket ticket && id.equals(ticket.id);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  public void clear() {
    pending.clear();
  }

  /** Returns null if the key has a refresh pending. */
  public @Nullable Ticket begin(Object id) {
    Ticket ticket = new Ticket(id);
    return pending.add(ticket) ? ticket : null;
  }
}
