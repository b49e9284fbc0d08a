package com.example.releases;

/** A {@link Peer}, in this JVM or in another. */
interface Driven {
  String ask(String request);
}
