/**
 * Compares a sample of a cache's hits with fresh runs of their methods, and measures how many were
 * stale. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.verify;

import org.jspecify.annotations.NullMarked;
