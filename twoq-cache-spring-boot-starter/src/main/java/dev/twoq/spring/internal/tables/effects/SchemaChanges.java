package dev.twoq.spring.internal.tables.effects;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The DDL of this instance, on any connection. No catalogue is current while some is under way. */
public final class SchemaChanges {
  private final AtomicInteger underWay = new AtomicInteger();
  private final AtomicLong version = new AtomicLong();

  /** Hears each time that DDL has ended. */
  public volatile Runnable listener = () -> {};

  /** Call it before the statement is sent. */
  public void begin() {
    underWay.incrementAndGet();
    version.incrementAndGet();
  }

  /** Call it once the statement's transaction has ended. */
  public void end() {
    version.incrementAndGet();
    underWay.decrementAndGet();
    listener.run();
  }

  /** Makes every catalogue that has been read so far out of date. */
  public void outdateCatalogues() {
    version.incrementAndGet();
  }

  /** Returns a number that changes when DDL begins or ends. */
  public long version() {
    return version.get();
  }

  boolean areUnderWay() {
    return underWay.get() != 0;
  }

  boolean isCurrent(long known) {
    return !areUnderWay() && known == version.get();
  }
}
