package dev.twoq.cache.internal.seam;

/**
 * What may be told of one entry.
 *
 * @param ageNanos the time since its write; -1 if the cache had no clock then
 * @param nanosLeft the time until it expires if it is left alone; -1 if it does not
 * @param queue its name in the cache's snapshot
 * @param tags how many it has
 */
public record EntryState(long ageNanos, long nanosLeft, String queue, int tags) {}
