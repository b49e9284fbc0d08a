package com.example.errors;

import static com.example.Patience.await;
import static com.example.Patience.watch;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Sentinel;
import com.example.servers.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.slf4j.LoggerFactory;

/** It reads the whole log, so it runs alone. */
@Isolated
class QuietOutageTest {
  @Test
  void aSentinelOutageIsOneLineOfOursAndNoStackTrace() {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    Logger lettuce = (Logger) LoggerFactory.getLogger("io.lettuce");
    Level usual = lettuce.getLevel();
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    try (Sentinel redis = new Sentinel();
        Fleet fleet = new Fleet(redis, Client.LETTUCE_SHARED, Mode.TWO_LEVEL)) {
      Instance instance = fleet.join();
      root.addAppender(log);
      lettuce.setLevel(Level.WARN);

      redis.sentinel().kill();
      redis.nodes().forEach(Server::kill);
      await("the link is down").until(() -> !instance.isConnected());
      watch(() -> assertThat(fleet.read(instance, "key")).isEqualTo(fleet.source().peek("key")));
      root.detachAppender(log);

      assertThat(log.list)
          .filteredOn(line -> line.getLoggerName().startsWith("dev.twoq"))
          .hasSize(1);
      assertThat(log.list).allMatch(line -> line.getThrowableProxy() == null).hasSizeLessThan(10);
    } finally {
      root.detachAppender(log);
      lettuce.setLevel(usual);
    }
  }
}
