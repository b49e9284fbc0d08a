/**
 * A database's tables, keys, views, cascades, triggers and routines, and how each product lists
 * them.
 */
@NullMarked
package dev.twoq.spring.internal.tables.catalog;

import org.jspecify.annotations.NullMarked;
