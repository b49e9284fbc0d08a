package dev.twoq.spring.internal.tables.effects;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.tables.catalog.Catalog;
import dev.twoq.spring.internal.tables.catalog.Relation;
import dev.twoq.spring.internal.tables.catalog.Step;
import dev.twoq.spring.internal.tables.sql.Change;
import dev.twoq.spring.internal.tables.sql.Sql;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that a statement touches, with what the catalogue says that the database then does. */
final class Footprint {
  final Set<String> read = new HashSet<>();
  final Map<String, Set<Change>> written = new HashMap<>();

  /** The names that stand where a table must, and that the catalogue lacks. */
  final Set<String> missing = new HashSet<>();

  boolean readsAll;
  boolean writesAll;
  boolean writesAtOnce;

  private final Catalog catalog;
  private final Set<Step> followed = new HashSet<>();

  /** A chain of cascades may be longer than the stack. */
  private final Queue<Runnable> work = new ArrayDeque<>();

  /**
   * Follows a statement.
   *
   * @param byKey whether the rows of its {@link Sql#lookup} are known, so that it leaves them out
   */
  Footprint(Catalog catalog, Sql sql, boolean byKey) {
    this.catalog = catalog;
    String keyed = byKey ? requireNonNull(sql.lookup).table() : null;
    follow(sql, keyed, true);
    // What it returns, or what its session keeps, comes from the rows that it has written.
    sql.targets.keySet().stream().filter(table -> !table.equals(keyed)).forEach(this::read);
    Set<String> ownMissing = Set.copyOf(missing);
    while (!work.isEmpty()) {
      work.remove().run();
    }
    // A routine may name a temporary table, and no new reading of the catalogue would find that.
    missing.retainAll(ownMissing);
  }

  private void follow(Sql sql, @Nullable String keyed, boolean mayWrite) {
    if (sql.has(Sql.Trait.OPAQUE)) {
      readsAll = true;
      writesAll |= mayWrite;
    }
    if (keyed != null) {
      requireNonNull(catalog.relation(keyed)).onRead.forEach(this::follow);
    }
    namesIn(sql, keyed == null).forEach(this::read);
    sql.calls.forEach(this::call);
    sql.qualified.stream()
        .map(Sql.Qualified::name)
        .filter(catalog::isCalledAsColumn)
        .forEach(this::call);
    Set<String> unknown = unknownIn(sql);
    missing.addAll(unknown);
    readsAll |= !unknown.isEmpty();
    if (mayWrite) {
      sql.targets.forEach((table, changes) -> write(table, changes, table.equals(keyed)));
    }
    if (mayWrite && sql.has(Sql.Trait.WRITES_ANY_NAMED)) {
      writeAllNamed(sql);
      sql.calls.stream().filter(this::isKnown).forEach(table -> write(table, Change.ALL, false));
    }
  }

  private boolean isKnown(String name) {
    return catalog.relation(name) != null;
  }

  /** Returns the tables and views that it names. */
  private List<String> namesIn(Sql sql, boolean withLookup) {
    List<String> names = new ArrayList<>(sql.words);
    sql.qualified.stream()
        .filter(each -> catalog.isSchema(each.qualifier()))
        .forEach(each -> names.add(each.name()));
    if (withLookup && sql.lookup != null) {
      names.add(sql.lookup.table());
    }
    names.removeIf(name -> !isKnown(name));
    return names;
  }

  private Set<String> unknownIn(Sql sql) {
    Set<String> names = new HashSet<>(sql.tables);
    names.addAll(sql.targets.keySet());
    if (sql.lookup != null) {
      names.add(sql.lookup.table());
    }
    names.removeIf(this::isKnown);
    return names;
  }

  private void writeAllNamed(Sql sql) {
    writesAll |= sql.has(Sql.Trait.OPAQUE) || !unknownIn(sql).isEmpty();
    namesIn(sql, true).forEach(table -> write(table, Change.ALL, false));
  }

  private void call(String routine) {
    catalog.routine(routine).forEach(this::follow);
  }

  private void read(String table) {
    Relation relation = catalog.relation(table);
    readsAll |= relation == null;
    if (relation != null && read.add(table)) {
      relation.onRead.forEach(this::follow);
    }
  }

  private void write(String table, Set<Change> changes, boolean byKey) {
    Relation relation = catalog.relation(table);
    if (relation == null) {
      writesAll = true;
      return;
    }
    if (!byKey && !written.computeIfAbsent(table, first -> new HashSet<>()).addAll(changes)) {
      return;
    }
    writesAtOnce |= relation.writesAtOnce;
    relation.onWrite.stream()
        .filter(reaction -> !Collections.disjoint(reaction.changes(), changes))
        .forEach(reaction -> follow(reaction.step()));
    if (relation.view) {
      relation.onRead.forEach(step -> work.add(() -> writeThrough(step)));
    }
  }

  private void writeThrough(Step view) {
    switch (view.kind()) {
      case QUERY -> writeAllNamed(catalog.sqlOf(view));
      case READ_TABLE -> write(view.text(), Change.ALL, false);
      default -> writesAll = true;
    }
  }

  private void follow(Step step) {
    if (followed.add(step)) {
      work.add(() -> take(step));
    }
  }

  private void take(Step step) {
    switch (step.kind()) {
      case QUERY, READING_BODY -> follow(catalog.sqlOf(step), null, false);
      case BODY -> follow(catalog.sqlOf(step), null, true);
      case CALL -> call(step.text());
      case READ_TABLE -> read(step.text());
      case WRITE_TABLE -> write(step.text(), Set.of(Change.UPDATE, Change.DELETE), false);
      case READ_ALL -> readsAll = true;
      case WRITE_ALL -> {
        readsAll = true;
        writesAll = true;
      }
    }
  }
}
