package dev.twoq.spring.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/** A real PgBouncer in front of a {@link Postgres}, on a free loopback port. */
public final class PgBouncer implements AutoCloseable {
  public final int port = Programs.freePort();

  private final Path program = Programs.require("pgbouncer", List.of(Path.of("/usr/sbin")));
  private final Path folder = Programs.newFolder();
  private final Process process;

  /** Takes {@code session} or {@code transaction}. */
  public PgBouncer(Postgres target, String poolMode) throws IOException {
    Files.writeString(
        folder.resolve("pgbouncer.ini"),
        """
        [databases]
        postgres = host=127.0.0.1 port=%d user=test
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %d
        unix_socket_dir =
        auth_type = any
        pool_mode = %s
        ignore_startup_parameters = extra_float_digits
        """
            .formatted(target.port, port, poolMode));
    process = Programs.unprivileged(folder, program, "pgbouncer.ini").start();
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(() -> assertThat(folder.resolve("output")).content().contains("process up"));
  }

  /** Changes the mode while it runs. */
  public void reload(String poolMode) throws IOException {
    Path file = folder.resolve("pgbouncer.ini");
    Files.writeString(
        file, Files.readString(file).replaceFirst("pool_mode = \\w+", "pool_mode = " + poolMode));
    new ProcessBuilder("sh", "-c", "kill -s HUP " + process.pid()).start().onExit().join();
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    FileSystemUtils.deleteRecursively(folder);
  }
}
