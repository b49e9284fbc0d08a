/**
 * Runs loaders and waits for loads, outside the lock. It sees the store's public methods and
 * nothing below them. Not API.
 */
@NullMarked
package dev.twoq.cache.internal.loading;

import org.jspecify.annotations.NullMarked;
