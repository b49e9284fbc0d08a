package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.concurrent.CacheLinePadding;
import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries hits from readers to a policy that needs them in order.
 *
 * <p>There is one ring until threads collide, so calls that do not overlap reach the policy in
 * exact order, whichever threads make them. Readers use no atomic instruction, so a collision loses
 * a hit. After a collision each thread writes to one of several rings. The reader that fills a ring
 * drains it, if the lock is free. If not, the hit is dropped and the ring rests for a number of
 * hits that multiplies with each failure and decays with each success: under heavy load the policy
 * sees a sample, and readers do not queue up behind it. An entry's first hit, the one that promotes
 * it, is recorded even while the ring rests.
 */
final class HitBuffer {
  private static final int RING_SIZE = 64;
  private static final int MAX_REST = 1 << 14;
  private static final int REST_AFTER_COLLISION = 16;
  private static final int WRITES_PER_TURN = 8;
  private static final int MAX_RINGS = 64;

  private final Consumer<Node> policy;
  private final int maxRings = Math.min(MAX_RINGS, 4 * Runtime.getRuntime().availableProcessors());
  private volatile Ring[] rings = {new Ring()};

  /**
   * The length of a rest; racy, since it only sets the rate of sampling. All rings share it, or the
   * thread that drains most would never fail, and so never rest.
   */
  private int rest;

  HitBuffer(Consumer<Node> policy) {
    this.policy = policy;
  }

  /** Returns false if the ring is full: the caller is to try to drain it, and say how that went. */
  boolean record(Node node) {
    Ring ring = ownRing();
    if (ring.resting > 0 && node.wasHit()) {
      ring.resting--;
      return true;
    }
    return offer(ring, node);
  }

  private boolean offer(Ring ring, Node node) {
    node.markHit();
    long tail = ring.tail;
    if (!isWithinRing(tail - ring.head)) {
      return false;
    }
    int index = (int) tail & (RING_SIZE - 1);
    if (ring.slots[index] != null) {
      // Another thread has been here since the tail was read, and one of the two hits is lost.
      spread();
    }
    ring.slots[index] = node;
    Ring.TAIL.setRelease(ring, tail + 1);
    return true;
  }

  /** Hears whether the caller got the lock to drain its ring, and takes the hit that filled it. */
  void drained(boolean success, Node node) {
    Ring ring = ownRing();
    rest = success ? rest * 31 / 32 : Math.min(MAX_REST, 8 * rest + 1);
    ring.resting = rest;
    if (success) {
      offer(ring, node);
    } else {
      // Threads that share a resting ring seldom collide on its tail, yet fight over its count.
      spread();
    }
  }

  /**
   * Rests the caller's ring briefly, because its hits lengthen a lock that writers are waiting for.
   */
  void writersCollided() {
    spread();
    Ring ring = ownRing();
    ring.resting = Math.max(ring.resting, REST_AFTER_COLLISION);
  }

  /** Drains every ring. Needs the lock. */
  void drainAll() {
    for (Ring ring : rings) {
      drain(ring);
    }
  }

  /** Drains the caller's ring. Needs the lock. */
  void drainOwn() {
    drain(ownRing());
  }

  /**
   * Drains the caller's ring and now and then another, which keeps a write O(1). Needs the lock.
   */
  void drainForWrite(long turn) {
    drainOwn();
    if (turn % WRITES_PER_TURN == 0) {
      Ring[] all = rings;
      drain(all[(int) (turn / WRITES_PER_TURN) & (all.length - 1)]);
    }
  }

  /** A reader that was held up may have set the tail back, even to before the head. */
  private static boolean isWithinRing(long hits) {
    return hits >= 0 && hits < RING_SIZE;
  }

  private void drain(Ring ring) {
    long head = ring.head;
    long tail = ring.tail;
    if (head == tail) {
      return;
    }
    head = head > tail ? tail - 1 : Math.max(head, tail - RING_SIZE);
    // A slot is empty after a race between readers, or after a drain that was cut short.
    for (; head < tail; head++) {
      int index = (int) head & (RING_SIZE - 1);
      Node node = ring.slots[index];
      if (node != null) {
        ring.slots[index] = null;
        policy.accept(node);
      }
    }
    Ring.HEAD.setRelease(ring, head);
  }

  @SuppressWarnings("deprecation") // Thread.threadId() needs Java 19.
  private Ring ownRing() {
    Ring[] all = rings;
    return all[(int) Thread.currentThread().getId() & (all.length - 1)];
  }

  /** Doubles the rings. Of two racing calls one is lost, and with it a few hits at most. */
  private void spread() {
    Ring[] few = rings;
    if (few.length < maxRings) {
      Ring[] more = Arrays.copyOf(few, few.length * 2);
      for (int i = few.length; i < more.length; i++) {
        more[i] = new Ring();
      }
      rings = more;
    }
  }

  private static final class Ring extends CacheLinePadding {
    static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", long.class);
    static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", long.class);

    final @Nullable Node[] slots = new Node[RING_SIZE];
    volatile long head;
    volatile long tail;

    /** The hits still to skip. Racy on purpose, like {@link HitBuffer#rest}. */
    int resting;
  }
}
