/**
 * Keeps table, policy and deadlines in agreement. The concurrency design is explained on {@code
 * Store}. Not API.
 */
@NullMarked
package dev.twoq.cache.internal.store;

import org.jspecify.annotations.NullMarked;
