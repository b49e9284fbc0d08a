package com.example;

import dev.twoq.spring.servers.MySql;

class MariaDbTest extends LibrariesContract {
  @Override
  String start() throws Exception {
    MySql mariaDb = MySql.mariaDb();
    server = mariaDb;
    return mariaDb.url("root");
  }
}
