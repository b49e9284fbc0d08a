/** The wrappers around a DataSource, its connections and their statements. */
@NullMarked
package dev.twoq.spring.internal.tables.jdbc;

import org.jspecify.annotations.NullMarked;
