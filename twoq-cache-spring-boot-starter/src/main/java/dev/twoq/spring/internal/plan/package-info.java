/** What is the same in every call of a method: its annotations, parsed and checked. Not API. */
@NullMarked
package dev.twoq.spring.internal.plan;

import org.jspecify.annotations.NullMarked;
