/** Reads what a value contains, without changing it or loading anything. Not API. */
@NullMarked
package dev.twoq.spring.internal.content;

import org.jspecify.annotations.NullMarked;
