package dev.twoq.spring.internal.cluster.postgres;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidatingCluster;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.properties.ClusterTransport;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** A cluster in {@code invalidate} mode that needs only the application's PostgreSQL. */
public final class PostgresCluster extends InvalidatingCluster {
  private final PostgresTransport link;

  public PostgresCluster(TwoQSettings settings, String applicationName, DataSource database) {
    super(settings, applicationName, new ClusterStatus(PostgresCluster::codeOf));
    bus.recent.keepNone();
    link = new PostgresTransport(new PostgresConnections(database, timeout), bus, namespace);
  }

  /** A driver's message can quote a statement's parameters, so only the state is shown. */
  private static @Nullable String codeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException own && own.getSQLState() != null) {
        return "SQL state " + own.getSQLState();
      }
    }
    return null;
  }

  @Override
  public String transport() {
    return ClusterTransport.POSTGRES.id();
  }

  @Override
  protected InvalidationTransport link() {
    return link;
  }

  @Override
  protected Optional<RuntimeException> refusalFor(Throwable failure) {
    return failure instanceof UnsuitableDataSourceException unsuitable
        ? Optional.of(settings.refuse(Setting.TRANSPORT, requireNonNull(unsuitable.getMessage())))
        : Optional.empty();
  }
}
