package com.example;

import dev.twoq.spring.servers.Postgres;

class PostgresTest extends LibrariesContract {
  @Override
  String start() throws Exception {
    Postgres postgres = new Postgres();
    server = postgres;
    return postgres.url();
  }
}
