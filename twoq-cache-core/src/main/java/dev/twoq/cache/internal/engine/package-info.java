/**
 * The concurrent engine: the table, locking, loading, expiry and statistics. Not API. The design is
 * explained on {@code Store}.
 */
@NullMarked
package dev.twoq.cache.internal.engine;

import org.jspecify.annotations.NullMarked;
