package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import dev.twoq.spring.internal.cluster.invalidation.KeySet;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisChannel;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.cluster.secondlevel.PendingDeletes;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;

/**
 * Evicts tags from the second level. Their entries are {@linkplain RedisTagIndex invalid} once the
 * one script has run. The {@link TagSweep} then deletes them.
 */
public final class RedisTagDeleter implements PendingDeletes.Deleter {
  private static final String EVICTING = "Evicting a tag";

  private static final KeyCodec STRINGS = new KeyCodec();

  /**
   * Gives the new names of the indexes that there were, or without any deletes the epoch. Once a
   * script has deleted, even nothing, a full Redis lets it write.
   */
  private static final Script DETACH =
      new Script(
"""
redis.call('DEL', KEYS[#KEYS])
local detached = {}
for i = 2, #KEYS - 1, 2 do
  if redis.call('EXISTS', KEYS[i]) == 1 then
    redis.call('RENAME', KEYS[i], KEYS[i + 1])
    detached[#detached + 1] = KEYS[i + 1]
  end
end
"""
              + RedisChannel.NUMBERED
              + "return detached");

  public final TagSweep sweep;
  private final RedisLink link;
  private final RedisCommandRouter router;
  private final TagKeys keys;

  public RedisTagDeleter(RedisLink link, TagKeys keys) {
    this.link = link;
    router = link.router;
    this.keys = keys;
    sweep = new TagSweep(router, keys, link.threads);
  }

  @Override
  public boolean announces() {
    return true;
  }

  @Override
  public KeySet delete(CacheScope scope, KeySet tags) {
    try {
      for (Invalidation message :
          Invalidation.split(
              link.bus.id,
              scope.cache(),
              tags.isAll() ? List.of(MessageTrailer.allKeys()) : tags.list())) {
        sweep.add(detach(message, tags.isAll()));
      }
      return new KeySet();
    } catch (RejectedExecutionException | CompletionException counted) {
      return tags;
    }
  }

  private List<byte[]> detach(Invalidation message, boolean all) {
    List<byte[]> declared = new ArrayList<>(List.of(keys.counter()));
    if (all) {
      declared.add(keys.epoch());
    } else {
      message
          .keys()
          .forEach(
              tag ->
                  declared.addAll(
                      List.of(keys.index(String.valueOf(STRINGS.decode(tag))), keys.detached())));
    }
    Object[] arguments = link.channel.argumentsFor(message.withDrop().encode());
    List<?> detached =
        router.run(
            EVICTING, keys.counter(), connection -> DETACH.run(connection, declared, arguments));
    link.bus.status.counter(Event.SENT).increment();
    return detached.stream().map(byte[].class::cast).toList();
  }
}
