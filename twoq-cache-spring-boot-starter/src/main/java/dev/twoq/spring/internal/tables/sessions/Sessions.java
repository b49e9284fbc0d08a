package dev.twoq.spring.internal.tables.sessions;

import dev.twoq.spring.internal.content.Content;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/**
 * The sessions of the calling thread. A session answers from memory with what it has read before,
 * even through a getter that no listener hears. So a load that begins in a session depends on all
 * of that, and is as old as the oldest part.
 */
public final class Sessions {
  private static final boolean HAS_JPA =
      isPresent("jakarta.persistence.EntityManager")
          && isPresent("org.springframework.orm.jpa.EntityManagerHolder");
  private static final String MYBATIS_HOLDER = "org.mybatis.spring.SqlSessionHolder";
  private static final boolean POSSIBLE = HAS_JPA || isPresent(MYBATIS_HOLDER);

  private final Map<Object, SessionReads> reads = Collections.synchronizedMap(new WeakHashMap<>());

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, Sessions.class.getClassLoader());
  }

  private static List<Session> ofThisThread() {
    List<Session> sessions = List.of();
    for (Object resource :
        POSSIBLE ? TransactionSynchronizationManager.getResourceMap().values() : List.of()) {
      Session session = HAS_JPA ? JpaSession.of(resource) : null;
      if (session == null && resource.getClass().getName().equals(MYBATIS_HOLDER)) {
        session = () -> resource;
      }
      if (session != null) {
        sessions = new ArrayList<>(sessions);
        sessions.add(session);
      }
    }
    return sessions;
  }

  /** Takes any bean, before it is initialised. */
  public void watchIfPersistenceUnit(Object bean) {
    if (HAS_JPA) {
      JpaSession.watchSessionsOf(bean, this::cacheHit);
    }
  }

  /** Nothing says which tables an object from the second level has come from. */
  private void cacheHit() {
    long now = ChangeHistory.now();
    readsOfThisThread().forEach(session -> session.add(TableTags.READ_ALL, now));
    LoadContext load = LoadContext.current();
    if (load != null) {
      load.read(TableTags.READ_ALL, now);
    }
  }

  public List<SessionReads> readsOfThisThread() {
    List<Session> sessions = ofThisThread();
    List<SessionReads> all = new ArrayList<>(sessions.size());
    sessions.forEach(session -> all.add(readsOf(session)));
    return all;
  }

  private SessionReads readsOf(Session session) {
    return reads.computeIfAbsent(session.identity(), first -> new SessionReads());
  }

  /** Tells whether a transaction that writes may have changed an entity and not yet flushed it. */
  public boolean mayHaveChanges() {
    return ofThisThread().stream().anyMatch(Session::mayHaveChanges);
  }

  /** Gives a load what its sessions hold, and returns what is to be run when its source returns. */
  public Runnable enter(LoadContext load) {
    List<Runnable> exits = new ArrayList<>(0);
    for (Session session : ofThisThread()) {
      if (session.holdsObjects()) {
        readsOf(session).giveTo(load);
      } else {
        readsOf(session).clear();
      }
      exits.add(session.enter(load));
    }
    return () -> exits.forEach(Runnable::run);
  }

  /** Tells whether a call's arguments have an entity that no session holds. */
  public boolean haveDetachedEntity(@Nullable Object[] arguments) {
    return HAS_JPA
        && Content.anyPartOf(
            arguments,
            object ->
                JpaSession.isEntity(object)
                    && ofThisThread().stream().noneMatch(session -> session.manages(object)));
  }
}
