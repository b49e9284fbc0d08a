package dev.twoq.spring.internal.hibernate;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.hibernate.SessionEventListener;
import org.hibernate.StatelessSession;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** What the regions remember of one session's transaction. Like the session, it has one thread. */
final class SessionState implements CacheTransactionSynchronization {
  /** A miss for a row that does not exist gets no put, so the oldest beyond this are dropped. */
  private static final int MAX_OPEN_MISSES = 16;

  private record OpenMiss(Object region, Object key, Miss<Object> miss) {}

  /**
   * When the session's last transaction ended, or else when it was opened. Nothing that it reads is
   * older. A transaction's own start will not do: on a connection without auto-commit, it inherits
   * the snapshot of the reads before it.
   */
  long began = ChangeHistory.now();

  /** Whether the transaction has had a hit in a query region. */
  boolean hadQueryHit;

  /** Whether the last entity came from a region, and not from the database. */
  boolean lastEntityWasCached;

  /** Waits to hear whether the query result that was just found is up to date. */
  @Nullable Consumer<Boolean> queryLookUp;

  private boolean listening;

  // Null until they are needed, since most sessions only hit.
  private @Nullable List<OpenMiss> misses;
  private @Nullable Map<Object, WriteLocks.Lock> locks;

  /** A session that borrows another's connection is part of that one's transaction. */
  static SessionState of(SharedSessionContractImplementor session) {
    SharedSessionContractImplementor owner =
        session.getJdbcCoordinator().getJdbcSessionOwner()
                instanceof SharedSessionContractImplementor lender
            ? lender
            : session;
    return (SessionState) owner.getCacheTransactionSynchronization();
  }

  /** Keeps a miss until Hibernate puts what it has loaded. */
  void keep(Object region, Object key, Miss<Object> miss) {
    if (misses == null) {
      misses = new ArrayList<>();
    } else if (misses.size() == MAX_OPEN_MISSES) {
      misses.remove(0).miss.abandon();
    }
    misses.add(new OpenMiss(region, key, miss));
  }

  /** Takes the miss that has been kept for this key, if there is one. */
  @Nullable Miss<Object> takeMiss(Object region, Object key) {
    for (int i = 0; misses != null && i < misses.size(); i++) {
      if (misses.get(i).region == region && misses.get(i).key.equals(key)) {
        return misses.remove(i).miss;
      }
    }
    return null;
  }

  /** Returns the locks that end with the transaction at the latest, under names of the caller's. */
  static Map<Object, WriteLocks.Lock> locksOf(SharedSessionContractImplementor session) {
    SessionState state = of(session);
    if (session instanceof StatelessSession
        && !state.listening
        && state == session.getCacheTransactionSynchronization()) {
      state.listening = true;
      session.getEventListenerManager().addListener(state.new Completion());
    }
    if (state.locks == null) {
      state.locks = new HashMap<>();
    }
    return state.locks;
  }

  /**
   * Hears that a row has been written. With no transaction, a stateless session has committed it.
   */
  static void releaseUnlessInTransaction(SharedSessionContractImplementor session) {
    if (session instanceof StatelessSession && !session.isTransactionInProgress()) {
      of(session).releaseLocks();
    }
  }

  private void releaseLocks() {
    if (locks != null) {
      locks.values().forEach(WriteLocks.Lock::release);
      locks = null;
    }
  }

  /** A stateless session tells only its listeners that its transaction has ended. */
  @SuppressWarnings("serial")
  private final class Completion implements SessionEventListener {
    @Override
    public void transactionCompletion(boolean successful) {
      transactionCompleted(successful);
    }
  }

  @Override
  public long getCachingTimestamp() {
    return began;
  }

  @Override
  public void transactionJoined() {
    hadQueryHit = false;
  }

  @Override
  public void transactionCompleting() {}

  /** After a failed flush, Hibernate does not unlock the collections that it had yet to write. */
  @Override
  public void transactionCompleted(boolean successful) {
    releaseLocks();
    if (misses != null) {
      misses.forEach(open -> open.miss.abandon());
      misses = null;
    }
    began = ChangeHistory.now();
  }
}
