/** Sequences of keys: read from logs, or generated. */
@NullMarked
package dev.twoq.benchmarks.trace;

import org.jspecify.annotations.NullMarked;
