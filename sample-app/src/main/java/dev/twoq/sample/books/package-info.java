/** A JPA catalogue whose cache tracks tables, so that its service evicts nothing. */
@NullMarked
package dev.twoq.sample.books;

import org.jspecify.annotations.NullMarked;
