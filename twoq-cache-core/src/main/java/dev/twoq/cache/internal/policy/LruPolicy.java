package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evicts the least recently used entry. */
class LruPolicy extends Policy {
  final EntryQueue queue = newQueue();

  LruPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  void hit(Entry entry) {
    queue.makeNewest(entry);
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    makeRoomFor(entry);
    queue.add(entry);
  }

  @Override
  void evictOne() {
    evict(queue.oldest());
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(queue);
  }

  @Override
  void describe(Occupancy occupancy) {
    occupancy.queue("main", queue.weight(), capacity());
  }

  @Override
  String queueNameOf(Entry entry) {
    return "main";
  }
}
