/**
 * Evicts entries by tag, and keeps out results whose tags were evicted during their load. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.tags;

import org.jspecify.annotations.NullMarked;
