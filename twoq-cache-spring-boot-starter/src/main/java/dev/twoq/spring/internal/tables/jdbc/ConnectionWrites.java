package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.effects.SchemaChanges;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.sql.Sql;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.Collection;
import java.util.List;

/**
 * The transaction of one borrowed connection: when it began, what it has written, and the evictions
 * at its end. It errs on the side of evicting too often.
 */
final class ConnectionWrites {
  final PendingWrites pending = new PendingWrites();

  private final Evictions evictions;
  private final SchemaChanges schema;

  /** A stamp of {@link ChangeHistory}, or {@code UNDATED} between transactions. */
  private long began = ChangeHistory.UNDATED;

  /**
   * Whether a transaction may be open whatever the driver says, since SQL has begun one. Writes are
   * then evicted at once and again later.
   */
  private boolean uncertain;

  /** Whether the application can write without being seen. */
  private boolean unwrapped;

  private boolean changesSchema;

  ConnectionWrites(Surroundings surroundings) {
    evictions = surroundings.evictions();
    schema = surroundings.databases().changes;
  }

  boolean isInTransaction() {
    return began != ChangeHistory.UNDATED;
  }

  /** Hears that a statement is about to be sent, and returns the stamp as of which it reads. */
  long beforeStatement(Effects effects, boolean autoCommit) {
    uncertain |= effects.has(Sql.Trait.MAY_BEGIN);
    if (effects.has(Sql.Trait.DDL) && !changesSchema) {
      changesSchema = true;
      schema.begin();
    }
    long asOf = isInTransaction() ? began : ChangeHistory.now();
    began = autoCommit && !uncertain ? ChangeHistory.UNDATED : asOf;
    return asOf;
  }

  /** Hears that it has returned or failed. One that has failed may have written all the same. */
  void afterStatement(Collection<String> written, boolean mayHaveCommitted) {
    if (!isInTransaction() && pending.isEmpty()) {
      endSchemaChange();
      evict(written);
      return;
    }
    if (!written.isEmpty()) {
      pending.add(written);
    }
    if (mayHaveCommitted || !isInTransaction()) {
      evict(pending.tags());
    } else if (uncertain) {
      evict(written);
    }
  }

  /** Hears that the application has got the driver's own connection or statement. */
  void unwrapped() {
    unwrapped = true;
    pending.add(TableTags.WRITE_ALL);
  }

  /** Hears that the transaction has ended, or may have. */
  void ended(boolean mayHaveCommitted) {
    endSchemaChange();
    began = ChangeHistory.UNDATED;
    List<String> written = pending.tags();
    // A removal listener may write on this connection, and that belongs to the next transaction.
    if (!unwrapped) {
      pending.clear();
    }
    if (mayHaveCommitted || uncertain) {
      evict(written);
    }
  }

  /**
   * Some drivers commit when a connection is closed. Under JTA, or behind a proxy that shares one
   * connection, the transaction goes on and ends with Spring's.
   */
  void closed() {
    unwrapped = false;
    Transaction springs = pending.isEmpty() ? null : Transactions.current();
    if (springs != null) {
      evictions.inTransaction(pending.tags());
    }
    if (springs == null || !springs.defer((committed, rolledBack) -> ended(committed))) {
      ended(true);
    }
  }

  private void endSchemaChange() {
    if (changesSchema) {
      changesSchema = false;
      schema.end();
    }
  }

  private void evict(Collection<String> tags) {
    if (!tags.isEmpty()) {
      evictions.committed(tags);
    }
  }
}
