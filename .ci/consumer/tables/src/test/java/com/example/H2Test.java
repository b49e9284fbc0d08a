package com.example;

class H2Test extends LibrariesContract {
  @Override
  String start() throws Exception {
    return "jdbc:h2:mem:library;DATABASE_TO_LOWER=TRUE";
  }
}
