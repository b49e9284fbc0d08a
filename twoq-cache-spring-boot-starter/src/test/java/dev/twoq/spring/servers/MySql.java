package dev.twoq.spring.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/**
 * A real MySQL or MariaDB on a free loopback port, with the database {@code shop}. Root has no
 * password.
 */
public final class MySql implements AutoCloseable {
  private final int port = Programs.freePort();
  private final Path folder;
  private final String scheme;
  private final Process server;

  public static MySql mariaDb() throws IOException, InterruptedException {
    List<Path> folders = List.of(Path.of("/usr/sbin"));
    return new MySql(
        "mariadb",
        List.of(
            Programs.require("mariadb-install-db", folders),
            "--no-defaults",
            "--auth-root-authentication-method=normal",
            "--skip-test-db"),
        List.of(Programs.require("mariadbd", folders), "--no-defaults"));
  }

  /** MariaDB has a program of the same name, so {@code -Dservers.mysql} must give the folder. */
  public static MySql oracles() throws IOException, InterruptedException {
    Path program =
        Programs.require(
            Path.of(System.getProperty("servers.mysql", "/servers.mysql"), "mysqld").toString(),
            List.of());
    return new MySql(
        "mysql",
        List.of(program, "--no-defaults", "--initialize-insecure"),
        List.of(program, "--no-defaults", "--mysqlx=OFF", "--skip-log-bin"));
  }

  private MySql(String scheme, List<Object> install, List<Object> serve)
      throws IOException, InterruptedException {
    this.scheme = scheme;
    folder = Programs.newFolder();
    assertThat(start(install).waitFor()).as(Files.readString(folder.resolve("output"))).isZero();
    server =
        start(
            serve,
            "--port=" + port,
            "--bind-address=127.0.0.1",
            "--socket=" + folder.resolve("socket"),
            "--innodb-flush-log-at-trx-commit=0");
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              try (Connection connection =
                      DriverManager.getConnection(url("root").replace("/shop?", "/?"));
                  Statement statement = connection.createStatement()) {
                statement.execute("create database shop");
              }
            });
  }

  private Process start(List<Object> command, String... more) throws IOException {
    List<String> words = new ArrayList<>(command.stream().map(Object::toString).toList());
    words.addAll(List.of(more));
    words.addAll(
        List.of(
            "--datadir=" + folder.resolve("data"), "--user=" + System.getProperty("user.name")));
    return new ProcessBuilder(words)
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("output").toFile())
        .start();
  }

  public String url(String user) {
    return "jdbc:%s://127.0.0.1:%d/shop?user=%s&allowMultiQueries=true&allowPublicKeyRetrieval=true"
        .formatted(scheme, port, user);
  }

  @Override
  public void close() throws IOException {
    server.destroyForcibly().onExit().join();
    FileSystemUtils.deleteRecursively(folder);
  }
}
