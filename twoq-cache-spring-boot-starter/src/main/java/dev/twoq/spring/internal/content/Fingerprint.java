package dev.twoq.spring.internal.content;

import java.lang.reflect.Field;
import java.util.Set;

/**
 * A fingerprint of all that a value contains.
 *
 * @param whole false if a part was too large or could not be read, so that equal hashes prove
 *     nothing
 * @param comparable false if the walk was cut short, so that different hashes prove nothing either
 * @param skipped the fields that were left out, or should have been, because one of them is not
 *     loaded
 */
public record Fingerprint(long hash, boolean whole, boolean comparable, Set<Field> skipped) {}
