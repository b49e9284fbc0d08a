/**
 * Annotations that cache a collection one element at a time, and that evict by tag. Like Spring's
 * own they need <code>&#64;EnableCaching</code> and a call through the bean's proxy. Start-up fails
 * if one of them is on a method where it cannot work.
 *
 * <p>Their expressions are SpEL. They can read the arguments by name or as {@code #p0}, beans as
 * <code>&#64;name</code>, and {@code #root.method}, {@code methodName}, {@code args}, {@code
 * target} and {@code targetClass}.
 */
@NullMarked
package dev.twoq.spring.annotation;

import org.jspecify.annotations.NullMarked;
