package dev.twoq.spring.internal.remote;

import org.jspecify.annotations.Nullable;

/** What a second level has for a miss. The value is null unless it is a hit. */
public record RemoteLookupResult(Kind kind, @Nullable Object value) {
  public static final RemoteLookupResult MISS = new RemoteLookupResult(Kind.MISS, null);
  public static final RemoteLookupResult BUSY = new RemoteLookupResult(Kind.BUSY, null);

  /** What the caller is to do. */
  public enum Kind {
    /** Take the value. The miss has ended. */
    HIT,
    /** Load it. Its put will be shared. */
    MISS,
    /** Ask again once it has loaded its other keys, since another instance is loading this one. */
    BUSY
  }
}
