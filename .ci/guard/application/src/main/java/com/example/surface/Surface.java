package com.example.surface;

import com.example.Jars;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import redis.embedded.RedisServer;
import redis.embedded.core.ExecutableProvider;

/**
 * Runs the library and writes what it shows outside Java, one fact on each line. Each field and tag
 * has a line of its own, so an addition changes no line and a loss removes one.
 */
public final class Surface {
  private Surface() {}

  /** Takes the file to write. */
  public static void main(String[] arguments) throws Exception {
    Jars.verify();
    Set<String> facts = new TreeSet<>();
    int port = freePort();
    RedisServer redis =
        RedisServer.newRedisServer()
            .executableProvider(ExecutableProvider.newExecutableInPath("redis-server"))
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .build();
    redis.start();
    try {
      System.setProperty("spring.data.redis.port", String.valueOf(port));
      PropertyProbe.addTo(facts);
      ActuatorProbe.addTo(facts);
    } finally {
      redis.stop();
    }
    Files.write(Path.of(arguments[0]), facts);
  }

  private static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }
}
