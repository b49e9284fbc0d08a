package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.claims.Claims;
import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * New entries that their writers have left for later, so as to take a crowded lock once for many.
 * Readers find them here. A write buffer is open for some thousands of writes, and then closed for
 * good.
 *
 * <p>An entry waits in the <b>seat</b> of its hash, and only if its key has no value and no other
 * claim. So it replaces and cancels nothing, and may go into the table at any time before the next
 * step on its key. Such a step first shuts the <b>gate</b> to its hash and then looks in the seat;
 * a writer first takes the seat and then looks at the gate. One of them sees the other. A step on
 * the whole cache closes the write buffer.
 *
 * <p>The <b>batches</b>, which threads share by their ids, bound what is waiting, and let a writer
 * insert the entries that are in its own core's cache.
 *
 * <p>Whatever an insertion throws is no concern of the step that ran it, which may be a removal on
 * a full heap. The write buffer then closes, and forgets what it still holds.
 */
final class WriteBuffer {
  /** Stands for every hash. */
  static final long ALL_KEYS = Long.MIN_VALUE;

  /** What waits weighs at most one such part of the capacity. */
  static final int PART = 64;

  /** A batch of this length is inserted if the lock is free, and one of the longest in any case. */
  private static final int BATCH = 32;

  private static final int LONGEST_BATCH = 4 * BATCH;
  private static final int SHORTEST_WORTH_HAVING = 2;
  private static final int BATCHES =
      Math.min(16, Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors() - 1));

  /** Keeps the batches off each other's cache lines. */
  private static final int STRIDE = 32;

  private static final int FEWEST_SEATS = 64;
  private static final int MOST_SEATS = 8192;

  /** It closes after so many steps and insertions. */
  private static final int LIFE = 1 << 14;

  /** An entry on its way. It counts as written from the moment at which it is accepted. */
  private static final class Ticket {
    static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", int.class);
    static final VarHandle NODE = Handles.field(MethodHandles.lookup(), "node", Node.class);
    static final int OFFERED = 0;
    static final int ACCEPTED = 1;
    static final int REFUSED = 2;

    final int hash;
    final long writtenAt;

    // These describe its batch, up to and with itself.
    final int length;
    final long weight;

    /** The one before it, until the batch is turned round to be inserted. */
    @Nullable Ticket link;

    /** Null once it is in the table, or is not to be. */
    volatile @Nullable Node node;

    @Nullable Claim claim;
    volatile int state;

    /** Set first, so that whatever fails, a node is never inserted twice. Needs the lock. */
    boolean spent;

    Ticket(Node node, @Nullable Claim claim, long now, @Nullable Ticket before) {
      NODE.set(this, node);
      this.claim = claim;
      hash = node.hash;
      writtenAt = now;
      link = before;
      length = before == null ? 1 : before.length + 1;
      weight = node.weight() + (before == null ? 0 : before.weight);
    }

    /** Of its writer's try to accept it and a step's to refuse it, the first holds. */
    boolean decide(int verdict) {
      return state == OFFERED && STATE.compareAndSet(this, OFFERED, verdict);
    }
  }

  private final Contents contents;
  private final Claims claims;
  private final Contents.Fixtures fixtures;
  private final long batchWeight;
  private final AtomicReferenceArray<@Nullable Ticket> seats;
  private final AtomicReferenceArray<@Nullable Ticket> batches =
      new AtomicReferenceArray<>((BATCHES + 1) * STRIDE);

  /** The hash of the latest step under the lock, or {@link #ALL_KEYS} for good. */
  private volatile long gate;

  // These need the lock.
  private int stepsAndInsertions;
  private boolean failed;

  /** Opens a write buffer in a step on this hash. Needs the lock. */
  WriteBuffer(Contents contents, Claims claims, Contents.Fixtures fixtures, int hash) {
    this.contents = contents;
    this.claims = claims;
    this.fixtures = fixtures;
    gate = hash;
    batchWeight = batchWeight(contents.ranking());
    int wanted = Integer.highestOneBit(contents.ranking().count() / 8);
    seats = new AtomicReferenceArray<>(Math.max(FEWEST_SEATS, Math.min(MOST_SEATS, wanted)));
  }

  /** One batch may fill again while it is being inserted. */
  private static long batchWeight(Ranking ranking) {
    return ranking.capacity() / PART / (BATCHES + 1);
  }

  /** Tells whether a batch would hold enough of the usual entries to save anything. */
  static boolean isWorthHaving(Ranking ranking) {
    long usual = Math.max(1, ranking.weight() / Math.max(1, ranking.count()));
    return batchWeight(ranking) / usual >= SHORTEST_WORTH_HAVING;
  }

  /**
   * Takes a new node, or else returns false and the caller is to take the lock.
   *
   * @param claim the one that it ends, if it is the result of a miss
   */
  boolean offer(Node node, @Nullable Claim claim, long now) {
    int batch = ownBatch();
    Ticket before = batches.get(batch);
    Ticket ticket = new Ticket(node, claim, now, before);
    if (isDue(ticket) || !seats.compareAndSet(seatOf(node.hash), null, ticket)) {
      return false;
    }
    boolean accepted = false;
    try {
      accepted =
          mayWait(node, claim)
              && batches.compareAndSet(batch, before, ticket)
              && ticket.decide(Ticket.ACCEPTED);
    } finally {
      if (!accepted) {
        vacate(ticket);
      }
    }
    if (accepted && claim != null) {
      claim.endAlone();
    }
    return accepted;
  }

  private boolean isDue(Ticket last) {
    // A sum of weights may have overflowed.
    return last.weight > batchWeight
        || last.weight < 0
        || last.length > LONGEST_BATCH
        || (last.length > BATCH && !fixtures.lock().isHeld());
  }

  /**
   * With the seat taken and the gate open to it, the answer holds until the ticket is decided. A
   * claim made after this is for a load that starts later, and so is the newer.
   */
  private boolean mayWait(Node node, @Nullable Claim claim) {
    long shut = gate;
    if (shut == node.hash || shut == ALL_KEYS) {
      return false;
    }
    Node held = contents.table.find(node.key, node.hash);
    return (held == null || !held.isAlive())
        && (claim == null ? !claims.mayExistFor(node.key, node.hash) : claims.isAlone(claim));
  }

  /**
   * Returns the key's node if that is waiting. Any thread may call it, before it searches the
   * table.
   */
  @Nullable Node find(Object key, int hash) {
    Ticket ticket = seats.get(seatOf(hash));
    Node waiting =
        ticket != null && ticket.hash == hash && ticket.state == Ticket.ACCEPTED
            ? ticket.node
            : null;
    return waiting != null && (waiting.key == key || key.equals(waiting.key)) ? waiting : null;
  }

  /**
   * Clears the way for a step on one hash or on {@link #ALL_KEYS}, and tells whether it is still
   * open. It needs the lock, and may leave a change that was cut short.
   */
  boolean settle(long keys) {
    // A clear comes here with no repair.
    failed |= fixtures.lock().isChanging();
    try {
      if (keys != ALL_KEYS && gate != ALL_KEYS && ++stepsAndInsertions < LIFE) {
        settleHash((int) keys);
        return true;
      }
      close();
    } catch (Throwable notThisCallers) {
      gate = ALL_KEYS;
      failed = true;
      close();
    }
    return false;
  }

  private void settleHash(int hash) {
    gate = hash;
    insertBatch(ownBatch());
    Ticket ticket = seats.get(seatOf(hash));
    if (ticket != null && ticket.hash == hash) {
      insert(ticket);
    }
  }

  private void close() {
    gate = ALL_KEYS;
    for (int batch = 1; batch <= BATCHES; batch++) {
      insertBatch(batch * STRIDE);
    }
    // These are not in a batch yet, or were in one whose insertion failed.
    for (int seat = 0; seat < seats.length(); seat++) {
      Ticket ticket = seats.get(seat);
      if (ticket != null) {
        insert(ticket);
      }
    }
  }

  private void insertBatch(int batch) {
    if (batches.get(batch) == null) {
      return;
    }
    Ticket oldest = null;
    for (Ticket ticket = batches.getAndSet(batch, null); ticket != null; ) {
      Ticket before = ticket.link;
      ticket.link = oldest;
      oldest = ticket;
      ticket = before;
    }
    for (Ticket ticket = oldest; ticket != null; ticket = ticket.link) {
      insert(ticket);
    }
  }

  /**
   * Inserts an accepted entry, or forgets it. A ticket that was only offered is sent back to its
   * writer.
   */
  private void insert(Ticket ticket) {
    ticket.decide(Ticket.REFUSED);
    Node node = ticket.node;
    if (node != null && ticket.state == Ticket.ACCEPTED && !ticket.spent) {
      if (ticket.claim != null) {
        ticket.claim.endAlone();
      }
      ticket.spent = true;
      stepsAndInsertions++;
      // The put has returned, so it counts even if its entry is forgotten.
      fixtures.counters().underLock.add(Counters.PUTS, 1);
      if (!failed && fixtures.on().get()) {
        store(node, ticket.writtenAt);
      }
    }
    vacate(ticket);
  }

  private void store(Node node, long now) {
    Node held = contents.table.find(node.key, node.hash);
    // Its key had no value, so it has been mutated if it finds one.
    if (held == null || !held.isAlive()) {
      boolean wasHit = node.wasHit();
      contents.writeCounted(node, held, null, now);
      if (wasHit) {
        contents.hit(node);
      }
    }
  }

  private void vacate(Ticket ticket) {
    Ticket.NODE.setRelease(ticket, (Node) null);
    ticket.claim = null;
    int seat = seatOf(ticket.hash);
    if (!ticket.spent) {
      // Its writer and a step may both be here.
      seats.compareAndSet(seat, ticket, null);
    } else if (seats.get(seat) == ticket) {
      seats.setRelease(seat, null);
    }
  }

  private int seatOf(int hash) {
    return (int) ((Integer.toUnsignedLong(hash) * seats.length()) >>> Integer.SIZE);
  }

  @SuppressWarnings("deprecation") // Thread.threadId() needs Java 19.
  private static int ownBatch() {
    return (1 + ((int) Thread.currentThread().getId() & (BATCHES - 1))) * STRIDE;
  }
}
