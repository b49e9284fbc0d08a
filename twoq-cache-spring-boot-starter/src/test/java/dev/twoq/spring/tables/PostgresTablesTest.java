package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.tables.effects.Database;
import dev.twoq.spring.internal.tables.effects.Databases;
import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.servers.Postgres;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

@Tag("slow")
class PostgresTablesTest extends DatabaseContract {
  private Postgres server;

  @Override
  String start() throws Exception {
    server = new Postgres();
    return server.url() + "&escapeSyntaxCallMode=callIfNoReturn";
  }

  @Override
  void stop() throws IOException {
    server.close();
  }

  @Override
  List<String> auditTrigger() {
    return List.of(
        "create function note() returns trigger language plpgsql as $$ begin if true then insert into audit values ('sale'); end if; return new; end $$",
        "create trigger note after insert on sale for each row execute function note()");
  }

  @Override
  List<String> routines() {
    return List.of(
        "create function book_count() returns bigint language sql as 'select count(*) from book'",
        "create function books_of(author) returns bigint language sql stable return (select count(*) from book where author_id = $1.id)",
        "create function add_book() returns void language sql as $$ insert into book values (9, 1, 'Nine') $$",
        "create function count_of(name text) returns bigint language plpgsql stable as $$ declare n bigint; begin execute 'select count(*) from ' || name into n; return n; end $$",
        "create function run(command text) returns int language plpgsql as $$ begin execute command; return 1; end $$",
        "create procedure rename_all() language sql as $$ update book set title = title || '?' $$",
        "create table event (id int primary key, note text) partition by range (id)",
        "create table early partition of event for values from (0) to (10)",
        "create table late partition of event for values from (10) to (20)",
        "create trigger note after update on late for each row execute function note()",
        "create trigger moved after delete on early for each row execute function note()",
        "create table animal (id int primary key, name text)",
        "create table dog () inherits (animal)",
        "create materialized view census as select count(*) from book");
  }

  @Test
  void aTriggerOrFunctionTouchesOnlyWhatItNames() {
    shop.assertSpared("insert into sale values (1)", BOOKS);
    shop.assertSpared("update author set name = 'Al'", "select book_count()");
    shop.assertFollows("insert into book values (3, 1, 'Three')", "select book_count()");
    shop.assertFollows("select add_book()", "select a.books_of from author a where a.id = 1");
  }

  @Test
  void dynamicSqlCountsAsAllTables() {
    shop.assertFollows("insert into book values (3, 1, 'Three')", "select count_of('book')");
    shop.assertFollows("select run('update bo' || 'ok set title = $$Run$$')", BOOK, 1);
    shop.assertFollows(
        RENAME,
        "select query_to_xml('select * from bo' || 'ok order by id', true, true, '')::text");
    shop.core("reports").clear();
    shop.cached("select run('select 1') from book");
    assertThat(shop.core("reports").keys()).isEmpty();
    assertThat(shop.findings())
        .anyMatch(finding -> finding.contains("[unseen-reads]") && finding.contains("STABLE"));
  }

  @Test
  void partitionsAndInheritanceAreFollowed() {
    shop.assertFollows("insert into early values (1, 'a')", "select * from event");
    shop.assertFollows("insert into event values (11, 'b')", "select * from late");
    shop.assertFollows(
        "update early set note = 'c' where id = 1", "select note from event where id = ?", 1);
    shop.assertFollows(
        "update event set note = 'd' where id = 1", "select note from early where id = ?", 1);
    shop.assertFollows("update event set note = 'e' where id = 11", "select count(*) from audit");
    shop.assertSpared(
        "update event set note = 'f' where id = 11", "select note from event where id = ?", 1);
    shop.script("drop trigger note on late");
    shop.assertFollows("update event set id = 12 where id = 1", "select count(*) from audit");
    shop.jdbc.execute("insert into animal values (1, 'Cat')");
    shop.assertFollows(
        "insert into dog values (1, 'Rex')", "select name from animal where id = ?", 1);
    shop.assertFollows("update animal set name = 'Max' where id = 1", "select name from dog");
    shop.script("delete from event", "delete from animal");
  }

  @Test
  void itsOwnKindsOfWriteAreFollowed() {
    shop.assertFollows(
        "insert into book values (1, 1, 'x') on conflict (id) do update set title = 'Upsert'",
        BOOK,
        1);
    shop.assertSpared("insert into book values (1, 1, 'x') on conflict do nothing", BOOK, 1);
    shop.assertFollows("with done as (" + RENAME + " returning id) select * from done", BOOK, 1);
    shop.assertFollows("update book b set title = a.name from author a where a.id = 1", BOOK, 2);
    shop.assertFollows("update titles set title = 'Through' where id = 1", BOOK, 1);
    shop.assertFollows("explain analyze " + RENAME, BOOK, 1);
    shop.assertFollows("do $$ begin " + RENAME + "; end $$", BOOK, 1);
    shop.assertFollows("refresh materialized view census", "select * from census");
  }

  @Test
  void aCopyThroughTheDriversOwnConnectionIsSeenWhenThatIsGivenBack() {
    shop.assertFollows(
        () ->
            shop.withConnection(
                connection -> {
                  try {
                    connection
                        .unwrap(PGConnection.class)
                        .getCopyAPI()
                        .copyIn("copy book from stdin", new StringReader("3\t1\tThree\n"));
                  } catch (IOException e) {
                    throw new SQLException(e);
                  }
                }),
        BOOKS);
  }

  @Test
  void ddlInATransactionCountsFromItsCommit() {
    shop.transaction()
        .executeWithoutResult(
            status -> {
              shop.jdbc.execute(
                  "create trigger note after update on author for each row execute function note()");
              Shop.elsewhere(() -> shop.cached(BOOKS));
            });
    shop.assertFollows("update author set name = 'Al'", "select count(*) from audit");
    shop.script("drop trigger note on author");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from public.\"book\" where id = 1",
        "table book",
        "select * from first_title, lateral (select * from stock limit 1) s",
        "select extract(year from now()), (select max(id) from review) from only author",
        "select * from (book natural join (select 1 id) one) join stock on true, audit",
        "select /* /* */ from sale */ 'from sale', $x$ ' $x$, e'\\'' from book -- join sale",
        "with recursive t(n) as (select id from book union select n + 1 from t where n < 3) select * from t, author",
        "select id from book except select book_id from review order by 1",
        "select book_count(), a.books_of from author a",
        "select * from book where id = 1 and exists (select from stock) and title is distinct from 'x'",
        "select * from event, animal, census",
        "select * from late",
        "insert into sale select id + 100 from book",
        "insert into event values (3, 'a'), (13, 'b')",
        "delete from author where id = 1",
        "delete from book using author where author.id = author_id",
        "with gone as (delete from review returning id) insert into sale select id + 200 from gone",
        "update titles set title = 'x'",
        "merge into stock s using book b on s.book_id = b.id when matched then update set amount = 0",
        "select add_book()"
      })
  void itNamesEveryTableThatTheServerLocks(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(server.url())) {
      Database database = new Databases(() -> {}, System::nanoTime).of(connection);
      database.read(connection);
      Effects effects = database.effectsOf(sql);
      List<String> written = new ArrayList<>();
      effects.addWriteTags(new Object[0], 10, written);
      List<String> named = effects.writes() ? written : effects.readTags(new Object[0], false, 10);
      assertThat(named).doesNotContain(effects.writes() ? TableTags.EVERY : TableTags.ANY_TABLE);

      connection.setAutoCommit(false);
      Shop.execute(connection, sql);
      // A partition counts as its root, and a view has no rows of its own.
      List<String> locked =
          new JdbcTemplate(new SingleConnectionDataSource(connection, true))
              .queryForList(
                  """
                  select distinct coalesce(pg_partition_root(c.oid), c.oid)::regclass::text
                  from pg_locks l join pg_class c on c.oid = l.relation
                  where l.pid = pg_backend_pid() and c.relkind in ('r', 'p', 'm')
                    and c.relnamespace = 'public'::regnamespace and (l.mode = 'RowExclusiveLock' or not ?)
                  """,
                  String.class,
                  effects.writes());
      connection.rollback();
      assertThat(locked).isNotEmpty();
      assertThat(named).map(TableTags::tableOf).containsAll(locked);
    }
  }

  /** The link has to borrow its connections from such a pool. */
  private void addPoolBehindAProxy(AnnotationConfigApplicationContext context) {
    context.registerBean(
        "pool", DriverManagerDataSource.class, () -> new DriverManagerDataSource(server.url()));
    Shop.addBeans(
        context,
        DataSource.class,
        () -> new LazyConnectionDataSourceProxy(context.getBean("pool", DataSource.class)));
    context.getBeanDefinition("dataSource").setPrimary(true);
  }

  @Test
  void theManualsTriggerReportsAnotherProgramsWrites() throws Exception {
    Matcher example =
        Pattern.compile("(?s)```sql\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/tables.md")));
    assertThat(example.find()).isTrue();
    shop.script(
        "create role importer superuser login",
        example.group(1).replace("product", "book").replace("shop_app", "test"));
    try (Shop one =
            Shop.on(
                server.url(),
                "twoq.cluster.mode=invalidate",
                "twoq.cluster.transport=postgres",
                "spring.application.name=shop");
        Shop two =
            Shop.with(
                this::addPoolBehindAProxy,
                "twoq.cluster.mode=invalidate",
                "twoq.cluster.transport=postgres",
                "spring.application.name=shop");
        Connection outside =
            DriverManager.getConnection(server.url().replace("user=test", "user=importer"))) {
      Cluster.until(
          () ->
              Stream.of(one, two)
                  .allMatch(each -> each.context.getBean(ClusterSupport.class).isConnected()));
      one.fill(BOOK, 1);
      Shop.execute(outside, RENAME);
      Cluster.until(() -> one.cached(BOOK, 1).equals("[One!]"));

      one.fill(BOOK, 2);
      two.jdbc.execute(RENAME);
      Cluster.until(() -> one.cached(BOOK, 1).equals("[One!!]"));
      assertThat(one.hits(BOOK, 2)).isTrue();
    } finally {
      shop.script("drop function twoq_notify cascade");
    }
  }
}
