/**
 * Spring's cache abstraction on the 2Q cache. {@link dev.twoq.spring.TwoQCacheManager} and the
 * names of the auto-configurations are the starter's whole Java API. Packages named {@code
 * internal} may change in any release.
 */
@NullMarked
package dev.twoq.spring;

import org.jspecify.annotations.NullMarked;
