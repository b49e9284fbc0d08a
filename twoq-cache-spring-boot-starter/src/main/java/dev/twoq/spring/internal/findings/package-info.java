/**
 * The caching bugs that have been found in an application, and the checks that look at what is
 * stored. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.findings;

import org.jspecify.annotations.NullMarked;
