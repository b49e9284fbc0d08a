package com.example.servers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Free ports below the range that the system gives to outgoing connections, one of which could
 * otherwise take the port of a killed server before it is started again.
 */
final class Ports {
  private static final int FIRST = 12_000;
  private static final int COUNT = 20_000;

  private static int offset = ThreadLocalRandom.current().nextInt(COUNT);

  private Ports() {}

  static synchronized int next() {
    IOException taken = null;
    for (int attempt = 0; attempt < 100; attempt++) {
      offset = (offset + 1) % COUNT;
      try (ServerSocket free =
          new ServerSocket(FIRST + offset, 1, InetAddress.getLoopbackAddress())) {
        return free.getLocalPort();
      } catch (IOException e) {
        taken = e;
      }
    }
    throw new IllegalStateException("No free port", taken);
  }
}
