package dev.twoq.spring.differential;

/** What the application's {@code CachingConfigurer} supplies. */
enum Setup {
  NOTHING,
  KEYS_AND_ERROR_HANDLER,
  WRAPPED_MANAGER,
  RESOLVER,
  OPERATION_SOURCES
}
