package dev.twoq.spring.differential;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import org.slf4j.LoggerFactory;

/** Copies Spring's cache log into the journal, with the logger's name. */
final class Trace extends AppenderBase<ILoggingEvent> implements AutoCloseable {
  private final Logger logger = (Logger) LoggerFactory.getLogger("org.springframework.cache");
  private final Journal journal;

  Trace(Journal journal) {
    this.journal = journal;
    start();
    logger.addAppender(this);
    logger.setAdditive(false);
    logger.setLevel(Level.TRACE);
  }

  @Override
  protected void append(ILoggingEvent event) {
    journal.note("log " + event.getLoggerName(), event.getFormattedMessage());
  }

  @Override
  public void close() {
    logger.setLevel(null);
    logger.setAdditive(true);
    logger.detachAppender(this);
  }
}
