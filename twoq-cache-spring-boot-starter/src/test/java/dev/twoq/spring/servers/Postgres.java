package dev.twoq.spring.servers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** A real PostgreSQL on a free loopback port, with the user {@code test} and no password. */
public final class Postgres implements AutoCloseable {
  public final int port = Programs.freePort();

  private final Path programs =
      Programs.require("initdb", debiansFolders()).toRealPath().getParent();
  private final Path folder = Programs.newFolder();

  public Postgres() throws IOException, InterruptedException {
    run(
        "initdb",
        "-D",
        "data",
        "-U",
        "test",
        "-A",
        "trust",
        "-E",
        "UTF8",
        "--locale=C",
        "--no-sync");
    start();
  }

  private static List<Path> debiansFolders() throws IOException {
    Path root = Path.of("/usr/lib/postgresql");
    try (Stream<Path> versions = Files.isDirectory(root) ? Files.list(root) : Stream.empty()) {
      return versions
          .sorted(Comparator.reverseOrder())
          .map(version -> version.resolve("bin"))
          .toList();
    }
  }

  public void start() throws IOException, InterruptedException {
    run(
        "pg_ctl",
        "-D",
        "data",
        "-w",
        "-o",
        "-p " + port + " -h 127.0.0.1 -k '' -c fsync=off -c shared_buffers=16MB",
        "start");
  }

  public void stop() throws IOException, InterruptedException {
    run("pg_ctl", "-D", "data", "-w", "-m", "immediate", "stop");
  }

  private void run(String program, Object... arguments) throws IOException, InterruptedException {
    Object[] command =
        Stream.concat(Stream.of(programs.resolve(program)), Stream.of(arguments)).toArray();
    int status = Programs.unprivileged(folder, command).start().waitFor();
    assertThat(status).as(Files.readString(folder.resolve("output"))).isZero();
  }

  public String url() {
    return urlOf(port);
  }

  public static String urlOf(int port) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=test&sslmode=disable";
  }

  @Override
  public void close() throws IOException {
    try {
      stop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    FileSystemUtils.deleteRecursively(folder);
  }
}
