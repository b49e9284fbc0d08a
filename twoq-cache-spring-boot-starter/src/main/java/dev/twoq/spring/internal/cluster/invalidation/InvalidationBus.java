package dev.twoq.spring.internal.cluster.invalidation;

import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** One instance's queues of invalidations, and the handlers that fill and drain them. */
public final class InvalidationBus {
  /** Tells this instance's messages from the others'. */
  public final long id = new SecureRandom().nextLong();

  public final ClusterStatus status;
  public final Outbox outbox;
  public final Inbox inbox;
  public final RecentChanges recent;

  private final KeyCodec keys = new KeyCodec();

  /** By a cache's name, which several managers may have. */
  private final Map<String, List<InvalidationHandler>> handlers = new ConcurrentHashMap<>();

  public InvalidationBus(ClusterStatus status, int bufferSize) {
    this.status = status;
    outbox = new Outbox(bufferSize);
    inbox = new Inbox(id, handlers, status);
    recent = new RecentChanges(bufferSize, System::nanoTime);
  }

  /** Has the messages for a name drop these copies, and returns what sends them. */
  public InvalidationHandler register(String name, InvalidationHandler.LocalCopies copies) {
    InvalidationHandler handler = new InvalidationHandler(name, keys, copies, outbox, recent);
    handlers.computeIfAbsent(name, unused -> new CopyOnWriteArrayList<>()).add(handler);
    return handler;
  }
}
