/** Turns a statement into the tags that it reads and the tags that it evicts. */
@NullMarked
package dev.twoq.spring.internal.tables.effects;

import org.jspecify.annotations.NullMarked;
