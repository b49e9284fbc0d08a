package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.effects.TableTags;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The statements that have been added to a batch, which are sent together and later. */
final class Batch {
  private final Checkout checkout;
  private final Set<String> tags = new HashSet<>();
  private final long schemaVersion;

  /** One statement for each trait that any of them has. */
  private final List<Effects> samples = new ArrayList<>();

  Batch(Checkout checkout) {
    this.checkout = checkout;
    schemaVersion = checkout.surroundings.databases().changes.version();
  }

  /** In a transaction the write counts from now, since its caller may expect to see it. */
  void add(Execution statement) {
    Set<String> written =
        statement.writeTags(
            Math.min(checkout.writes.pending.room(), PendingWrites.MAX_TAGS - tags.size()));
    tags.addAll(written);
    if (checkout.writes.isInTransaction() && !written.isEmpty()) {
      checkout.writes.pending.add(written);
    }
    Effects effects = statement.effects();
    if (samples.stream().noneMatch(effects::hasTraitsOf)) {
      samples.add(effects);
    }
  }

  /** Hears that it is about to be sent. A commit may have come since the statements were added. */
  void begin() {
    Wrapper.attempt(
        () -> {
          boolean autoCommit = checkout.isAutoCommit();
          samples.forEach(effects -> checkout.writes.beforeStatement(effects, autoCommit));
        });
  }

  /** Hears that it has returned or failed. */
  void end() {
    if (!tags.isEmpty() && schemaVersion != checkout.surroundings.databases().changes.version()) {
      tags.addAll(TableTags.WRITE_ALL);
    }
    Wrapper.attempt(
        () -> checkout.writes.afterStatement(tags, samples.stream().anyMatch(Effects::mayCommit)));
  }
}
