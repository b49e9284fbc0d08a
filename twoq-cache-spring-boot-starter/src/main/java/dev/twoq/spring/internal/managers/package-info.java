/** Finds the managers of an application, and takes tag evictions to them all. Not API. */
@NullMarked
package dev.twoq.spring.internal.managers;

import org.jspecify.annotations.NullMarked;
