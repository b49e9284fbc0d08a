/**
 * Real caches for an application's tests. Start with {@link
 * dev.twoq.spring.test.AutoConfigureTwoQCache}. Only Spring's test framework loads these classes.
 */
@NullMarked
package dev.twoq.spring.test;

import org.jspecify.annotations.NullMarked;
