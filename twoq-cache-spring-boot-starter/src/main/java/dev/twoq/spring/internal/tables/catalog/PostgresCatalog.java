package dev.twoq.spring.internal.tables.catalog;

import dev.twoq.spring.internal.tables.sql.Change;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** PostgreSQL's catalogue, from version 12. Any user may read all of it. */
final class PostgresCatalog {
  private static final String OURS =
      " and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'";

  private static final String RELATIONS =
      """
      select n.nspname, c.relname, case when c.relkind = 'v' then pg_get_viewdef(c.oid) end
      from pg_class c join pg_namespace n on n.oid = c.relnamespace
      where c.relkind in ('r', 'p', 'v', 'm', 'f')
      """;

  /** A column has no type here if its values or its name could be mistaken. */
  private static final String KEYS =
      """
      select n.nspname, c.relname, a.attname,
        case when a.attgenerated = '' and coalesce(l.collisdeterministic, true) and not exists (
          select from pg_attribute o
          where o.attrelid = c.oid and o.attnum <> a.attnum and lower(o.attname) = lower(a.attname))
        then t.typname end
      from pg_constraint k
        join pg_class c on c.oid = k.conrelid
        join pg_namespace n on n.oid = c.relnamespace
        join pg_attribute a on a.attrelid = c.oid and a.attnum = any (k.conkey)
        join pg_type t on t.oid = a.atttypid
        left join pg_collation l on l.oid = a.attcollation
      where k.contype = 'p'
      """;

  private static final String FOREIGN_KEYS =
      """
      select p.relname, c.relname,
        case when k.confupdtype in ('a', 'r') then 'RESTRICT' end,
        case when k.confdeltype in ('a', 'r') then 'RESTRICT' end
      from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_class p on p.oid = k.confrelid
      where k.contype = 'f'
      """;

  private static final String TRIGGERS =
      """
      select c.relname, p.proname, concat(
        case when t.tgtype & 4 <> 0 then 'INSERT' end,
        case when t.tgtype & 8 <> 0 then 'DELETE' end,
        case when t.tgtype & 16 <> 0 then 'UPDATE' end)
      from pg_trigger t join pg_class c on c.oid = t.tgrelid join pg_proc p on p.oid = t.tgfoid
      where not t.tgisinternal
      """;

  private static final String RULES =
      "select c.relname from pg_rewrite r join pg_class c on c.oid = r.ev_class where r.ev_type <> '1'"
          + " and c.relnamespace <> 'pg_catalog'::regnamespace";

  private static final String DEFAULTS =
      "select c.relname, pg_get_expr(d.adbin, d.adrelid) from pg_attrdef d join pg_class c on c.oid = d.adrelid";

  private static final String POLICIES =
      "select c.relname, pg_get_expr(p.polqual, p.polrelid) from pg_policy p join pg_class c on c.oid = p.polrelid"
          + " where p.polqual is not null";

  private static final String FAMILIES =
      """
      select c.relname, p.relname, p.relkind
      from pg_inherits i join pg_class c on c.oid = i.inhrelid join pg_class p on p.oid = i.inhparent
      where p.relkind in ('r', 'p', 'f')
      """;

  /** It leaves out compiled functions that cannot touch a table, and aggregates. */
  private static final String ROUTINES =
      """
      select p.proname, p.provolatile,
        case when l.lanname in ('sql', 'plpgsql') then coalesce(nullif(p.prosrc, ''), %s) end,
        p.pronargs > 0 and exists (select from pg_type t where t.oid = p.proargtypes[0] and t.typtype = 'c')
      from pg_proc p join pg_namespace n on n.oid = p.pronamespace join pg_language l on l.oid = p.prolang
      where not (l.lanname in ('c', 'internal') and p.provolatile = 'i') and not exists (
        select from pg_depend d join pg_extension e on e.oid = d.refobjid
        where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype = 'e' and e.extname in
          ('uuid-ossp', 'pgcrypto', 'pg_trgm', 'unaccent', 'citext', 'hstore', 'ltree', 'moddatetime', 'vector'))
      """;

  /** The built-in functions that run a query which they are given. */
  private static final List<String> RUN_QUERIES =
      List.of(
          "query_to_xml",
          "table_to_xml",
          "schema_to_xml",
          "database_to_xml",
          "cursor_to_xml",
          "query_to_xml_and_xmlschema",
          "table_to_xml_and_xmlschema",
          "schema_to_xml_and_xmlschema",
          "database_to_xml_and_xmlschema",
          "ts_stat",
          "ts_rewrite");

  private PostgresCatalog() {}

  static void read(CatalogBuilder into) throws SQLException {
    for (CatalogBuilder.Row row : into.query(RELATIONS + OURS)) {
      into.table(row.get(0), row.get(1));
      if (row.orNull(2) != null) {
        into.view(row.get(0), row.get(1), Step.running(Step.Kind.QUERY, row.get(2)));
      }
    }
    into.query(KEYS + OURS)
        .forEach(row -> into.keyColumn(row.get(0), row.get(1), row.get(2), row.orNull(3)));
    into.query(FOREIGN_KEYS)
        .forEach(row -> into.foreignKey(row.get(0), row.get(1), row.get(2), row.get(3)));
    for (CatalogBuilder.Row row : into.query(TRIGGERS)) {
      into.trigger(
          row.get(0), CatalogBuilder.changesIn(row.get(2)), Step.on(Step.Kind.CALL, row.get(1)));
    }
    into.query(RULES).forEach(row -> into.trigger(row.get(0), Change.ALL, Step.WRITE_ALL));
    into.query(DEFAULTS).forEach(row -> into.expression(row.get(0), row.get(1)));
    for (CatalogBuilder.Row row : into.query(POLICIES)) {
      into.relation(row.get(0)).onRead.add(new Step(Step.Kind.QUERY, "select " + row.get(1)));
    }
    readRoutines(into);
    readFamilies(into);
  }

  private static void readRoutines(CatalogBuilder into) throws SQLException {
    boolean hasSqlBodies = into.connection.getMetaData().getDatabaseMajorVersion() >= 14;
    for (CatalogBuilder.Row row :
        into.query(
            ROUTINES.replace("%s", hasSqlBodies ? "pg_get_function_sqlbody(p.oid)" : "''")
                + OURS)) {
      Step body =
          Step.running(
              row.get(1).equals("v") ? Step.Kind.BODY : Step.Kind.READING_BODY, row.orNull(2));
      into.routine(row.get(0), body);
      if (row.get(3).startsWith("t")) {
        // A function of a row can be called as if it were one of the row's columns.
        into.catalog.asColumns.add(row.get(0).toLowerCase(Locale.ROOT));
      }
    }
    RUN_QUERIES.forEach(name -> into.routine(name, Step.READ_ALL));
  }

  /**
   * A partition counts as its parent, whose writes in turn set off the partition's triggers and
   * cascades. Tables that inherit share no key, and each counts as all the others.
   */
  private static void readFamilies(CatalogBuilder into) throws SQLException {
    List<CatalogBuilder.Row> pairs = into.query(FAMILIES);
    for (boolean changed = true; changed; ) {
      changed = false;
      for (CatalogBuilder.Row pair : pairs) {
        Relation child = into.relation(pair.get(0));
        Relation parent = into.relation(pair.get(1));
        parent.hasTrigger |= child.hasTrigger;
        changed |= parent.onWrite.addAll(List.copyOf(child.onWrite));
      }
    }
    for (CatalogBuilder.Row pair : pairs) {
      // An update may move a row, which deletes it from one partition and inserts it into another.
      for (Relation.Reaction each : List.copyOf(into.relation(pair.get(1)).onWrite)) {
        if (each.step().kind() == Step.Kind.CALL) {
          into.trigger(pair.get(1), Set.of(Change.UPDATE), each.step());
        }
      }
      countAs(into, pair.get(0), pair.get(1));
      if (!pair.get(2).equals("p")) {
        countAs(into, pair.get(1), pair.get(0));
      }
    }
  }

  private static void countAs(CatalogBuilder into, String table, String other) {
    into.relation(table).keyless = true;
    into.relation(table).onRead.add(Step.on(Step.Kind.READ_TABLE, other));
    into.onWrite(table, Change.ALL, Step.on(Step.Kind.WRITE_TABLE, other));
  }
}
