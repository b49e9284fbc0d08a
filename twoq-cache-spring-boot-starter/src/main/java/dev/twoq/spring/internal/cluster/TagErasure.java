package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;

/**
 * Evicts tags from the second level. Their entries are {@linkplain SharedTags invalid} once the one
 * script has run. The {@link TagSweep} then deletes them.
 */
final class TagErasure implements Debts.Eraser {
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
              + Channel.NUMBERED
              + "return detached");

  final TagSweep sweep;
  private final RedisLink link;
  private final Masters masters;
  private final TagKeys keys;

  TagErasure(RedisLink link) {
    this.link = link;
    masters = link.masters;
    keys = link.tagKeys;
    sweep = new TagSweep(masters, keys, link.threads);
  }

  /** Returns a tag as it is owed and sent. */
  static byte[] encode(String tag) {
    return requireNonNull(STRINGS.encode(tag));
  }

  @Override
  public boolean announces() {
    return true;
  }

  @Override
  public Keys erase(Scope scope, Keys tags) {
    try {
      for (Message message :
          Message.split(
              link.id, scope.cache(), tags.isAll() ? List.of(Postscript.ALL_KEYS) : tags.list())) {
        sweep.add(detach(message, tags.isAll()));
      }
      return new Keys();
    } catch (RejectedExecutionException | CompletionException counted) {
      return tags;
    }
  }

  private List<byte[]> detach(Message message, boolean all) {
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
        masters.run(
            EVICTING, keys.counter(), connection -> DETACH.run(connection, declared, arguments));
    link.status.counter(Event.SENT).increment();
    return detached.stream().map(byte[].class::cast).toList();
  }
}
