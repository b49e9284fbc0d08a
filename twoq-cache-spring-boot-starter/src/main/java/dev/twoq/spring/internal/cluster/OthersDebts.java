package dev.twoq.spring.internal.cluster;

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

  private record Notice(long slots, long heardAt) {}

  private final Map<Debtor, Notice> notices = new ConcurrentHashMap<>();

  /** Notes what a sender owes now, and returns what it was known to owe before. */
  long hear(long sender, Postscript postscript) {
    Debtor debtor = new Debtor(sender, postscript.prefix());
    Notice before =
        postscript.owed() == 0
            ? notices.remove(debtor)
            : notices.put(debtor, new Notice(postscript.owed(), System.nanoTime()));
    return before == null ? 0 : before.slots;
  }

  long slotsOwed(@Nullable String prefix) {
    long slots = 0;
    for (Map.Entry<Debtor, Notice> known : notices.entrySet()) {
      String owedIn = known.getKey().prefix;
      if (owedIn == null || prefix == null || owedIn.equals(prefix)) {
        slots |= known.getValue().slots;
      }
    }
    return slots;
  }

  /** Hands over the prefix of each debt whose instance has fallen silent, and then forgets it. */
  void takeOverLapsed(Consumer<@Nullable String> heir) {
    notices.forEach(
        (debtor, notice) -> {
          if (System.nanoTime() - notice.heardAt > LAPSE) {
            heir.accept(debtor.prefix);
            notices.remove(debtor, notice);
          }
        });
  }
}
