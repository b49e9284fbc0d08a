package dev.twoq.spring.internal.tables.catalog;

import dev.twoq.spring.internal.tables.sql.Dialect;
import java.sql.Connection;
import java.sql.SQLException;

/** Reads the catalogue of any of the products. */
public final class Catalogs {
  private Catalogs() {}

  /** Takes a connection that is in no transaction of the application's. */
  public static Catalog read(Connection connection, Dialect dialect) throws SQLException {
    CatalogBuilder builder = new CatalogBuilder(connection, dialect);
    switch (dialect) {
      case POSTGRES -> PostgresCatalog.read(builder);
      case MYSQL -> MySqlCatalog.read(builder);
      case H2 -> H2Catalog.read(builder);
    }
    return builder.catalog;
  }
}
