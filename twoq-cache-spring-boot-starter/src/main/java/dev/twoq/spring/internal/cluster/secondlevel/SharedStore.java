package dev.twoq.spring.internal.cluster.secondlevel;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One cache's entries in the store that the instances share. Each result is empty if the store did
 * not confirm it.
 *
 * <p>A fill must not bring back a value that was evicted while it was being loaded. So a miss
 * leaves a <em>lease</em>, every write and eviction deletes the lease, and a fill is stored only
 * while its lease is there. A lease is <em>live</em> while somebody is known to be loading.
 */
public interface SharedStore {
  /** What a read does when there is no value. */
  enum Intent {
    /** Nothing. */
    LOOK,
    /** It takes the lease, unless that is live. */
    WAIT,
    /** It takes the lease, or a share in it. */
    LOAD,
    /** The same, even if there is a value. */
    REPLACE
  }

  enum Condition {
    ALWAYS,
    IF_ABSENT,
    FILL
  }

  /** What a read found. */
  sealed interface Read {}

  /**
   * A value, the time by which it expires in the store, and its {@link EntryTagRecord}, which is
   * empty for none.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Value(byte[] bytes, Deadline deadline, byte[] label) implements Read {}

  record Lease(String token) implements Read {}

  record Nothing() implements Read {}

  /** One entry to read. */
  @SuppressWarnings("ArrayRecordComponent")
  record Get(byte[] entry, Intent intent) {}

  /** One entry to write. Only a fill needs a lease. */
  @SuppressWarnings("ArrayRecordComponent")
  record Put(
      byte[] entry,
      byte[] value,
      Deadline deadline,
      Condition condition,
      String lease,
      @Nullable EntryTagRecord label) {
    Put with(EntryTagRecord own) {
      return new Put(entry, value, deadline, condition, lease, own);
    }
  }

  /** An entry that is to expire by a deadline at the latest. */
  @SuppressWarnings("ArrayRecordComponent")
  record Limit(byte[] entry, Deadline deadline) {}

  CompletableFuture<List<Optional<Read>>> read(List<Get> gets);

  /**
   * Tells of each whether it was stored.
   *
   * @param afterTimeout run when a call that timed out has ended, since it may have taken effect
   */
  CompletableFuture<List<Optional<Boolean>>> write(List<Put> puts, Runnable afterTimeout);

  /** Tells of each whether it was there. */
  CompletableFuture<List<Optional<Boolean>>> evict(List<byte[]> entries);

  /** Nobody waits for it. */
  void limit(List<Limit> limits);

  /** Lets those who wait for these entries load them. Nobody waits for it. */
  void stepDown(List<byte[]> entries);

  /** Tells whether the server that has this entry is answering. */
  boolean answers(byte[] entry);
}
