/** Reads what a statement names, without a catalogue. Its time is linear, and it never throws. */
@NullMarked
package dev.twoq.spring.internal.tables.sql;

import org.jspecify.annotations.NullMarked;
