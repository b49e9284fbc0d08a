package dev.twoq.cache.internal.policy;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Multi-Queue: an entry with f uses lives in the LRU queue log2(f). One that reaches its queue's
 * old end and has been unused for a lifetime drops a queue, and its count halves. The lowest queue
 * gives the victim, whose count lives on as a ghost. Time is counted in references.
 */
final class MultiQueuePolicy extends Policy {
  /** The default lifetime, in references for each entry held. */
  private static final int LIFETIME_PER_ENTRY = 4;

  private static final class Usage extends Note {
    long count;
    long lastMoved;
  }

  private final List<EntryQueue> queues;
  private final long lifetime;
  private long now;
  private long entriesAndGhosts;

  MultiQueuePolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
    queues = Stream.generate(this::newQueue).limit((long) settings.option("queues", 8)).toList();
    lifetime = (long) settings.option("lifetime", 0);
  }

  @Override
  boolean keepsNotes() {
    return true;
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return nodes * (40 + 2L * referenceBytes);
  }

  @Override
  void hit(Entry entry) {
    EntryQueue from = queueOf(entry);
    from.remove(entry);
    if (use(entry, usage(entry)) != from) {
      host.promoted();
    }
    demoteIdle();
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    Usage resumed = new Usage();
    resumed.count = ghost == null ? 0 : usage(ghost).count;
    makeRoomFor(entry);
    resumed.attachTo(entry);
    entriesAndGhosts++;
    use(entry, resumed);
    demoteIdle();
  }

  private static Usage usage(Entry entry) {
    return (Usage) Note.of(entry);
  }

  private EntryQueue use(Entry entry, Usage used) {
    used.count++;
    used.lastMoved = ++now;
    EntryQueue queue =
        queues.get(
            Math.min(queues.size() - 1, Long.SIZE - 1 - Long.numberOfLeadingZeros(used.count)));
    queue.add(entry);
    return queue;
  }

  private void demoteIdle() {
    long limit = lifetime > 0 ? lifetime : LIFETIME_PER_ENTRY * entriesAndGhosts;
    for (int level = 1; level < queues.size(); level++) {
      EntryQueue queue = queues.get(level);
      if (!queue.isEmpty()) {
        Usage oldest = usage(queue.oldest());
        if (now - oldest.lastMoved >= limit) {
          // The top queue has no upper end, so half its count may still belong there.
          oldest.count = Math.min(oldest.count / 2, (1L << level) - 1);
          oldest.lastMoved = now;
          queue.moveTo(queues.get(level - 1), queue.oldest());
        }
      }
    }
  }

  @Override
  void evictOne() {
    for (EntryQueue queue : queues) {
      if (!queue.isEmpty()) {
        evictToGhost(queue.oldest());
        return;
      }
    }
  }

  @Override
  void released(Entry entry) {
    entriesAndGhosts--;
  }

  @Override
  long ghostLimit() {
    return capacity();
  }

  @Override
  List<EntryQueue> residents() {
    return queues;
  }

  @Override
  void describe(Occupancy occupancy) {
    for (int level = 0; level < queues.size(); level++) {
      occupancy.queue("q" + level, queues.get(level).weight(), capacity());
    }
    occupancy.queue("ghost", ghosts.weight(), ghostLimit());
  }

  @Override
  String queueNameOf(Entry entry) {
    return "q" + queues.indexOf(queueOf(entry));
  }
}
