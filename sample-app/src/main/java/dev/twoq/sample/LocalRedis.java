package dev.twoq.sample;

import java.io.BufferedReader;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.autoconfigure.AbstractDependsOnBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Profile;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.stereotype.Component;
import redis.embedded.core.ExecutableProvider;

/**
 * The cluster profile's Redis, which is there before the first connection and goes after the last.
 * The library's own runner would stop it as soon as the JVM begins to exit.
 */
@Component
@Profile("cluster")
@ConditionalOnProperty(name = "sample.second", havingValue = "false", matchIfMissing = true)
@Import(LocalRedis.ComesFirst.class)
class LocalRedis implements AutoCloseable {
  /** Keeps a terminal's Ctrl-C from reaching Redis too. */
  private static final Path SETSID = Path.of("/usr/bin/setsid");

  private final Process redis;

  static class ComesFirst extends AbstractDependsOnBeanFactoryPostProcessor {
    ComesFirst() {
      super(RedisConnectionFactory.class, LocalRedis.class);
    }
  }

  LocalRedis(Environment environment) throws IOException {
    String port = environment.getRequiredProperty("spring.data.redis.port");
    List<String> command = new ArrayList<>();
    if (Files.isExecutable(SETSID)) {
      command.add(SETSID.toString());
    }
    command.add(program().get().getPath());
    command.addAll(
        List.of(
            "--bind",
            "127.0.0.1",
            "--port",
            port,
            "--save",
            "",
            "--dir",
            System.getProperty("java.io.tmpdir")));
    redis = new ProcessBuilder(command).redirectErrorStream(true).start();
    BufferedReader log = redis.inputReader(StandardCharsets.UTF_8);
    if (log.lines().noneMatch(line -> line.contains("Ready to accept connections"))) {
      throw new IOException(
          "Redis did not start. Is port " + port + " in use? Set spring.data.redis.port");
    }
  }

  /** Prefers an installed server to the one in the jar. */
  private static ExecutableProvider program() {
    try {
      return ExecutableProvider.newExecutableInPath("redis-server");
    } catch (FileNotFoundException notInstalled) {
      return ExecutableProvider.newJarResourceProvider();
    }
  }

  @Override
  public void close() {
    redis.destroy();
    redis.onExit().join();
  }
}
