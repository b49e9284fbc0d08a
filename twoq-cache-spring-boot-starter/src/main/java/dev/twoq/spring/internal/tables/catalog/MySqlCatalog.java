package dev.twoq.spring.internal.tables.catalog;

import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.tables.sql.Change;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The catalogue of MySQL and MariaDB, which shows only what the user has rights to. */
final class MySqlCatalog {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final AtomicBoolean warned = new AtomicBoolean();

  private static final String OURS =
      " not in ('mysql', 'sys', 'information_schema', 'performance_schema')";

  private static final String TABLES =
      "select table_schema, table_name, table_type, engine from information_schema.tables where table_schema";
  private static final String VIEWS =
      "select table_schema, table_name, view_definition from information_schema.views where table_schema";

  /** The Roman collations take i for j, and u for v. */
  private static final String KEYS =
      """
      select table_schema, table_name, column_name,
        case when coalesce(generation_expression, '') = '' and coalesce(collation_name, '') not like '%roman%'
        then data_type end
      from information_schema.columns where column_key = 'PRI' and table_schema
      """;

  private static final String FOREIGN_KEYS =
      "select referenced_table_name, table_name, update_rule, delete_rule"
          + " from information_schema.referential_constraints where constraint_schema";
  private static final String TRIGGERS =
      "select event_object_table, event_manipulation, action_statement"
          + " from information_schema.triggers where trigger_schema";
  private static final String ROUTINES =
      "select routine_name, routine_definition from information_schema.routines where routine_schema";

  private static final Pattern SHOWS_TRIGGERS =
      Pattern.compile(
          "GRANT (?:[A-Z_ ,]*, ?)?(?:ALL PRIVILEGES|TRIGGER)[A-Z_ ,]* ON (?:\\*|[`\"](.*?)[`\"])\\.\\* ");

  private MySqlCatalog() {}

  static void read(CatalogBuilder into) throws SQLException {
    List<Pattern> withTriggers = schemasThatShowTriggers(into);
    for (CatalogBuilder.Row row : into.query(TABLES + OURS)) {
      Relation table = into.table(row.get(0), row.get(1));
      if (row.get(2).equals("VIEW")) {
        continue;
      }
      table.writesAtOnce |= !row.get(3).equalsIgnoreCase("InnoDB");
      if (row.get(3).toUpperCase(Locale.ROOT).startsWith("MRG")) {
        table.onRead.add(Step.READ_ALL);
        into.onWrite(row.get(1), Change.ALL, Step.WRITE_ALL);
      }
      if (withTriggers.stream().noneMatch(schema -> schema.matcher(row.get(0)).matches())) {
        into.trigger(row.get(1), Change.ALL, Step.WRITE_ALL);
        warnOfHiddenTriggers(row.get(0));
      }
    }
    for (CatalogBuilder.Row row : into.query(VIEWS + OURS)) {
      into.view(row.get(0), row.get(1), Step.running(Step.Kind.QUERY, row.orNull(2)));
    }
    into.query(KEYS + OURS)
        .forEach(row -> into.keyColumn(row.get(0), row.get(1), row.get(2), row.orNull(3)));
    into.query(FOREIGN_KEYS + OURS)
        .forEach(row -> into.foreignKey(row.get(0), row.get(1), row.get(2), row.get(3)));
    for (CatalogBuilder.Row row : into.query(TRIGGERS + OURS)) {
      into.trigger(
          row.get(0),
          CatalogBuilder.changesIn(row.get(1)),
          Step.running(Step.Kind.BODY, row.orNull(2)));
    }
    into.query(ROUTINES + OURS)
        .forEach(row -> into.routine(row.get(0), Step.running(Step.Kind.BODY, row.orNull(1))));
  }

  private static List<Pattern> schemasThatShowTriggers(CatalogBuilder into) throws SQLException {
    List<Pattern> schemas = new ArrayList<>();
    for (CatalogBuilder.Row row : into.query("show grants")) {
      Matcher grant = SHOWS_TRIGGERS.matcher(row.get(0));
      if (grant.lookingAt()) {
        String name = grant.group(1) == null ? "%" : grant.group(1).replace("\\", "");
        schemas.add(Pattern.compile(Pattern.quote(name).replace("%", "\\E.*\\Q")));
      }
    }
    return schemas;
  }

  private static void warnOfHiddenTriggers(String schema) {
    if (!warned.getAndSet(true)) {
      log.warn(
          "The database user may not see the triggers of schema '"
              + CacheNames.printable(schema)
              + "', so each write there evicts every entry of the caches with track-tables. Grant the user TRIGGER on that schema.");
    }
  }
}
