package dev.twoq.spring.internal.cluster.invalidation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Changes of settings among the instances. Each travels as the one key of a cache that nobody has,
 * so earlier releases ignore it. That key is a list: the sender's id, the change's number, and then
 * each field's name and text.
 *
 * <p>It does not pass through the {@link Outbox}, which merges, widens and repeats. A transport may
 * still deliver a message twice, which the number reveals.
 */
final class SettingsMessages implements InvalidationHandler.LocalCopies {
  /** The cache's name in a message, with the version of this format. */
  static final String NAME = "\u0001twoq:settings:1";

  private static final int MAX_SENDERS = 1000;
  private static final int FIRST_FIELD = 2;

  volatile Consumer<Map<String, String>> listener = change -> {};

  private final long self;
  private final ReentrantLock sending = new ReentrantLock();
  private long sent;

  /** Each sender's latest number, the oldest sender first. Only the inbox's thread uses it. */
  private final Map<Long, Long> heard = new LinkedHashMap<>();

  SettingsMessages(long self) {
    this.self = self;
  }

  boolean send(Map<String, String> change, InvalidationTransport transport) {
    sending.lock();
    try {
      List<Object> parts = new ArrayList<>(List.of(self, ++sent));
      change.forEach((name, text) -> parts.addAll(List.of(name, text)));
      byte[] key = new KeyCodec().encode(parts);
      if (key == null) {
        throw new IllegalArgumentException(
            "it needs more than the " + KeyCodec.MAX_KEY_BYTES + " bytes of a message");
      }
      return transport.canPublish()
          && transport.publish(
              List.of(new Invalidation(self, NAME, List.of(key)).withDrop().encode()));
    } finally {
      sending.unlock();
    }
  }

  @Override
  public void drop(@Nullable String prefix, List<Object> keys) {
    if (keys.get(0) instanceof List<?> parts
        && parts.size() > FIRST_FIELD
        && parts.get(0) instanceof Long sender
        && parts.get(1) instanceof Long number
        && isNew(sender, number)) {
      Map<String, String> change = new LinkedHashMap<>();
      for (int i = FIRST_FIELD; i + 1 < parts.size(); i += 2) {
        change.put(String.valueOf(parts.get(i)), String.valueOf(parts.get(i + 1)));
      }
      listener.accept(change);
    }
  }

  private boolean isNew(long sender, long number) {
    if (number <= heard.getOrDefault(sender, 0L)) {
      return false;
    }
    heard.put(sender, number);
    if (heard.size() > MAX_SENDERS) {
      heard.remove(heard.keySet().iterator().next());
    }
    return true;
  }

  @Override
  public void dropAll(@Nullable String prefix) {
    // A change that was missed cannot be guessed.
  }
}
