/**
 * The state of one cached method and of one call of it, which the steps of the pipeline share. Not
 * API.
 */
@NullMarked
package dev.twoq.spring.internal.invocation;

import org.jspecify.annotations.NullMarked;
