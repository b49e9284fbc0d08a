package dev.twoq.spring.tables;

import dev.twoq.spring.servers.MySql;
import org.junit.jupiter.api.Tag;

@Tag("slow")
class MariaDbTablesTest extends MySqlContract {
  @Override
  MySql newServer() throws Exception {
    return MySql.mariaDb();
  }
}
