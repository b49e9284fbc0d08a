/** A product catalogue that uses the starter as any application would. */
@NullMarked
package dev.twoq.sample;

import org.jspecify.annotations.NullMarked;
