package com.example.servers;

import static com.example.Patience.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/** One redis-server process on loopback, which keeps no data over a restart. */
public final class Server implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  /**
   * Passes on the signals that it reads, and kills the server when its input ends. So no server
   * outlives this JVM, however that dies.
   */
  private static final String KEEPER =
      """
      trap '' HUP INT TERM
      redis-server ./redis.conf "$@" &
      while read -r signal; do kill -s "$signal" $!; done
      kill -s KILL $!
      wait""";

  private final int port = Ports.next();
  private final Path folder;
  private final List<String> arguments;
  private Process keeper;
  private Console console;

  Server(List<String> settings, String... arguments) {
    this.arguments = List.of(arguments);
    List<String> lines = new ArrayList<>(List.of("bind " + HOST, "port " + port, "pidfile pid"));
    lines.addAll(settings);
    try {
      folder = Files.createTempDirectory(Path.of("target"), "redis");
      Files.write(folder.resolve("redis.conf"), lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public synchronized void start() {
    List<String> command = new ArrayList<>(List.of("sh", "-c", KEEPER, "keeper"));
    command.addAll(arguments);
    Path log = folder.resolve("log");
    Path pid = folder.resolve("pid");
    try {
      Files.deleteIfExists(pid);
      Files.deleteIfExists(folder.resolve("dump.rdb"));
      keeper =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      // Redis writes this file once it has started, and newer ones open the port a moment later.
      await("redis-server starts")
          .ignoreException(ConnectException.class)
          .untilAsserted(
              () -> {
                if (!Files.exists(pid)) {
                  throw new AssertionError(Files.readString(log));
                }
                console = new Console(port);
              });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public synchronized void kill() {
    if (keeper == null) {
      return;
    }
    try {
      keeper.getOutputStream().close();
      keeper.onExit().join();
      keeper = null;
      if (console != null) {
        console.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Leaves the connections open and answers nothing, like a host behind a broken network. */
  public void freeze() {
    signal("STOP");
  }

  public void thaw() {
    signal("CONT");
  }

  private synchronized void signal(String name) {
    try {
      keeper.getOutputStream().write((name + "\n").getBytes(UTF_8));
      keeper.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public synchronized Object call(Object... command) {
    try {
      try {
        return console.call(command);
      } catch (IOException dropped) {
        // Sentinel drops the clients of a server whose role it changes.
        console.close();
        console = new Console(port);
        return console.call(command);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Has the server answer {@code BUSY} to everybody while the work runs. */
  public void whileBusy(Runnable work) {
    call("CONFIG", "SET", "lua-time-limit", 10);
    try (Console other = new Console(port)) {
      other.send("EVAL", "while true do end", 0);
      await("the script runs").until(this::refusesPing);
      work.run();
      call("SCRIPT", "KILL");
      await("the script ends").until(() -> !refusesPing());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean refusesPing() {
    try {
      call("PING");
      return false;
    } catch (Console.Refusal busy) {
      return true;
    }
  }

  /** Returns a field of {@code INFO}, or null. */
  public String info(String field) {
    return text("INFO")
        .lines()
        .filter(line -> line.startsWith(field + ":"))
        .map(line -> line.substring(field.length() + 1))
        .findFirst()
        .orElse(null);
  }

  public String text(Object... command) {
    return (String) call(command);
  }

  public List<?> list(Object... command) {
    return (List<?>) call(command);
  }

  synchronized boolean isRunning() {
    return keeper != null;
  }

  boolean isMaster() {
    return isRunning() && replicationShows("role:master");
  }

  boolean follows(Server master) {
    return replicationShows("master_port:" + master.port, "master_link_status:up");
  }

  boolean replicationShows(String... lines) {
    return text("INFO", "replication").lines().toList().containsAll(List.of(lines));
  }

  public int port() {
    return port;
  }

  String address() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    kill();
    FileSystemUtils.deleteRecursively(folder.toFile());
  }
}
