/** Hibernate's second-level cache. Start at {@code TwoQRegionFactory}. Not API. */
@NullMarked
package dev.twoq.spring.internal.hibernate;

import org.jspecify.annotations.NullMarked;
