package dev.twoq.sample;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

/** The database. */
@Repository
class ProductRepository {
  private static final RowMapper<Product> ROWS =
      (row, number) -> new Product(row.getString(1), row.getString(2), row.getLong(3));

  private final JdbcClient jdbc;

  ProductRepository(JdbcClient jdbc) {
    this.jdbc = jdbc;
  }

  Optional<Product> find(String id) {
    return jdbc.sql("select id, name, price_cents from product where id = ?")
        .param(id)
        .query(ROWS)
        .optional();
  }

  List<Product> findAll(Collection<String> ids) {
    return jdbc.sql("select id, name, price_cents from product where id in (:ids)")
        .param("ids", ids)
        .query(ROWS)
        .list();
  }

  List<String> ids() {
    return jdbc.sql("select id from product").query((row, number) -> row.getString(1)).list();
  }

  void save(Product product) {
    jdbc.sql(
            """
            merge into product using (values (?, ?, cast(? as bigint))) given (id, name, cents) on product.id = given.id
            when matched then update set name = given.name, price_cents = given.cents
            when not matched then insert values (given.id, given.name, given.cents)""")
        .params(product.id(), product.name(), product.priceCents())
        .update();
  }

  boolean delete(String id) {
    return jdbc.sql("delete from product where id = ?").param(id).update() > 0;
  }
}
