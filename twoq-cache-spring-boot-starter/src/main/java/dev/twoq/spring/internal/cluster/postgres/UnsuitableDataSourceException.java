package dev.twoq.spring.internal.cluster.postgres;

/** The link can never work on the application's {@code DataSource}. The message says why. */
final class UnsuitableDataSourceException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  UnsuitableDataSourceException(String reason) {
    super(reason);
  }
}
