package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.store.KeyNamespaces;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The deletions that other instances have said they owe one cache's second level. */
final class OthersDebts {
  /** Five reminders of {@link Debts} have failed to come. */
  private static final long LAPSE = TimeUnit.SECONDS.toNanos(5);

  private record Debtor(long id, @Nullable String prefix) {}

  private record Notice(long slots, long heardAt, boolean certain) {}

  private final Map<Debtor, Notice> notices = new ConcurrentHashMap<>();

  /** Notes what a sender owes now, and returns what it was known to owe before. */
  long hear(long sender, Postscript postscript) {
    Debtor debtor = new Debtor(sender, postscript.prefix());
    Notice before =
        postscript.owed() == 0
            ? notices.remove(debtor)
            : notices.put(debtor, new Notice(postscript.owed(), System.nanoTime(), true));
    return before == null ? 0 : before.slots;
  }

  boolean shut(@Nullable String prefix, byte[] entry) {
    for (Map.Entry<Debtor, Notice> known : notices.entrySet()) {
      if (KeyNamespaces.covers(known.getKey().prefix, prefix)
          && (known.getValue().slots & Slots.setOf(entry)) != 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * The message that was missed may have said that a debt is paid, so none is inherited unless it
   * is repeated.
   */
  void doubt() {
    notices.replaceAll((debtor, notice) -> new Notice(notice.slots, notice.heardAt, false));
  }

  /** Hands over the prefix of each debt whose instance has fallen silent, and then forgets it. */
  void takeOverLapsed(Consumer<@Nullable String> heir) {
    notices.forEach(
        (debtor, notice) -> {
          if (System.nanoTime() - notice.heardAt > LAPSE) {
            if (notice.certain) {
              heir.accept(debtor.prefix);
            }
            notices.remove(debtor, notice);
          }
        });
  }
}
