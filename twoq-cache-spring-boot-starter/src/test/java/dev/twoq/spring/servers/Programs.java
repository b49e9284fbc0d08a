package dev.twoq.spring.servers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Finds the servers that tests start. */
public final class Programs {
  private Programs() {}

  /**
   * Returns a program from the {@code PATH} or from one of these folders. Without it the test is
   * skipped with a message, or fails under {@code -Dservers.required}.
   */
  public static Path require(String name, List<Path> folders) {
    Optional<Path> found = find(name, folders);
    String missing = name + " is not installed, so the tests that need it cannot run";
    if (found.isEmpty()) {
      assertThat(Boolean.getBoolean("servers.required")).as(missing).isFalse();
      System.err.println("Skipped: " + missing);
    }
    Assumptions.assumeTrue(found.isPresent(), missing);
    return found.get();
  }

  public static Optional<Path> find(String name, List<Path> folders) {
    return Stream.concat(
            Stream.of(System.getenv("PATH").split(File.pathSeparator)).map(Path::of),
            folders.stream())
        .map(folder -> folder.resolve(name))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /**
   * Returns a port below the range that the system gives to outgoing connections, one of which
   * could otherwise take it before its server has started, or during a restart.
   */
  public static int freePort() throws IOException {
    for (int attempt = 1; ; attempt++) {
      int port = ThreadLocalRandom.current().nextInt(12_000, 32_000);
      try (ServerSocket free = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return free.getLocalPort();
      } catch (BindException taken) {
        if (attempt == 100) {
          throw taken;
        }
      }
    }
  }

  /** Returns a folder in which an {@link #unprivileged} program can write. */
  static Path newFolder() throws IOException {
    Path folder = Files.createTempDirectory("twoq-server");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    return folder;
  }

  /** PostgreSQL and PgBouncer refuse to run as root. */
  static ProcessBuilder unprivileged(Path folder, Object... command) {
    List<String> words = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      words.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    Stream.of(command).map(Object::toString).forEach(words::add);
    return new ProcessBuilder(words)
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(folder.resolve("output").toFile()));
  }
}
