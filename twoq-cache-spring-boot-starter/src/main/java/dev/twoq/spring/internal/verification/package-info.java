/** Runs a method although its call has hit, and corrects the entry. Not API. */
@NullMarked
package dev.twoq.spring.internal.verification;

import org.jspecify.annotations.NullMarked;
