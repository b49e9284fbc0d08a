package dev.twoq.cache.internal.claims;

import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Seats for claims that nothing else has to do with yet, which is nearly all of them. A claim takes
 * the seat of its hash without the lock, and so a miss takes the lock once and not twice. Whoever
 * comes to the same key under the lock moves the claim into the table of {@link Claims}.
 */
final class LoneClaims {
  private static final VarHandle SEAT = MethodHandles.arrayElementVarHandle(Object[].class);
  private static final int SEAT_BITS = 7;

  private final @Nullable Object[] seats = new Object[1 << SEAT_BITS];

  private static int seatOf(int hash) {
    return hash >>> (Integer.SIZE - SEAT_BITS);
  }

  private static @Nullable Claim holder(@Nullable Object seat) {
    return seat == null ? null : (Claim) ((WeakReference<?>) seat).get();
  }

  /** Returns null if the seat is taken. */
  @Nullable Claim seat(Object key, int hash) {
    Object before = SEAT.getVolatile(seats, seatOf(hash));
    if (holder(before) != null) {
      return null;
    }
    Claim claim = new Claim(key, hash, null, this);
    Object weakly = new WeakReference<>(claim);
    return SEAT.compareAndSet(seats, seatOf(hash), before, weakly) ? claim : null;
  }

  /** Returns the seated claim that has this hash, if there is one. */
  @Nullable Claim withHash(int hash) {
    Claim claim = holder(SEAT.getVolatile(seats, seatOf(hash)));
    return claim != null && claim.hash == hash ? claim : null;
  }

  /** Returns the key and hash of each seated claim. */
  List<Node> keys() {
    List<Node> keys = new ArrayList<>();
    for (int i = 0; i < seats.length; i++) {
      Claim claim = holder(SEAT.getVolatile(seats, i));
      if (claim != null) {
        keys.add(new Node(claim.key, claim.hash, null));
      }
    }
    return keys;
  }

  int count() {
    int count = 0;
    for (Object seat : seats) {
      count += holder(seat) == null ? 0 : 1;
    }
    return count;
  }

  @SuppressWarnings("ReferenceEquality")
  void unseat(Claim claim) {
    Object seat = SEAT.getVolatile(seats, seatOf(claim.hash));
    if (holder(seat) == claim) {
      SEAT.compareAndSet(seats, seatOf(claim.hash), seat, (Object) null);
    }
  }
}
