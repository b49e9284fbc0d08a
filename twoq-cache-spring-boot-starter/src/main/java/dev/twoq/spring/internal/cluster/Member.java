package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.cache.CacheNames;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** One clustered cache on this instance: how it tells the others, and how it is told. */
final class Member {
  private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  final String name;
  final TwoQCache<Object, Object> core;
  final KeyCodec keys;
  final RedisLink link;

  /**
   * Spring's Redis format writes 1, 1L and "1" alike, so with a second level they are one entry.
   */
  private final boolean keysAreText;

  private final AtomicBoolean warned = new AtomicBoolean();

  Member(
      String name,
      TwoQCache<Object, Object> core,
      KeyCodec keys,
      RedisLink link,
      boolean keysAreText) {
    this.keysAreText = keysAreText;
    this.name = name;
    this.core = core;
    this.keys = keys;
    this.link = link;
  }

  /** Has the others drop a key, after it has been deleted from the second level if one is given. */
  void announce(Object key, @Nullable SharedLevel shared, byte @Nullable [] sharedKey) {
    byte[] encoded = keys.encode(key);
    if (encoded == null && !warned.getAndSet(true)) {
      LogFactory.getLog("dev.twoq.spring")
          .warn(
              "A key of type "
                  + key.getClass().getName()
                  + " in cache '"
                  + CacheNames.printable(name)
                  + "' is too large or has no stable form across JVMs, so each write of one clears that cache on the other instances."
                  + " Use numbers, strings, UUIDs, enums, or records of those.");
    }
    link.outbox.add(name, encoded, shared, sharedKey);
  }

  void announceClear(@Nullable SharedLevel shared) {
    link.outbox.add(name, null, shared, null);
  }

  /** Applies another instance's message. A key that cannot be rebuilt here clears the cache. */
  void apply(Message message) {
    List<@Nullable Object> decoded =
        message.keys().stream().<@Nullable Object>map(keys::decode).toList();
    if (decoded.isEmpty() || decoded.contains(null)) {
      dropAll();
    } else {
      decoded.forEach(key -> drop(requireNonNull(key)));
    }
  }

  boolean drop(Object key) {
    dropAliases(key);
    return core.remove(key);
  }

  /** Drops the keys of other types that name the same shared entry. */
  void dropAliases(Object key) {
    if (!keysAreText || key instanceof Record || key instanceof Collection) {
      return;
    }
    String text = key.toString();
    List<Object> aliases = new ArrayList<>(List.of(text));
    if (NUMBER.matcher(text).matches()) {
      BigInteger number = new BigInteger(text);
      aliases.addAll(List.of(number.longValue(), number.intValue()));
    } else if (UUID_TEXT.matcher(text).matches()) {
      aliases.add(UUID.fromString(text));
    }
    aliases.stream()
        .filter(alias -> !alias.equals(key) && alias.toString().equals(text))
        .forEach(core::remove);
  }

  boolean dropAll() {
    return core.clear() > 0;
  }
}
