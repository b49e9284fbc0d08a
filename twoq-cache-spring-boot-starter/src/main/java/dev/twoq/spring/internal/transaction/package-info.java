/**
 * Keeps caches right when transactions commit and roll back. It starts at {@code ChangeMode}. Not
 * API.
 */
@NullMarked
package dev.twoq.spring.internal.transaction;

import org.jspecify.annotations.NullMarked;
