/** Measures the memory budget. */
@NullMarked
package dev.twoq.benchmarks.budget;

import org.jspecify.annotations.NullMarked;
