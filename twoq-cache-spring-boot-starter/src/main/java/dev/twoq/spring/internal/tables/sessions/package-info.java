/**
 * What JPA and MyBatis keep in memory between statements, and so can give to a load without any
 * SQL.
 */
@NullMarked
package dev.twoq.spring.internal.tables.sessions;

import org.jspecify.annotations.NullMarked;
