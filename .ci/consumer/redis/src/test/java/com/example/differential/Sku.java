package com.example.differential;

/** A key whose text depends on whether a converter knows it. */
record Sku(int number) {
  String code() {
    return "sku-" + number;
  }
}
