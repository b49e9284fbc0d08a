/**
 * Evicts the entries of caches with {@code track-tables} when the tables that they were read from
 * are written.
 */
@NullMarked
package dev.twoq.spring.internal.tables;

import org.jspecify.annotations.NullMarked;
