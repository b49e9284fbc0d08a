/**
 * Spring Boot's auto-configuration. The public classes are API only as names, to exclude or order
 * by.
 */
@NullMarked
package dev.twoq.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
