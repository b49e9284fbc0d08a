package dev.twoq.cache;

/**
 * How full one of a policy's queues is, in the unit of the cache's capacity.
 *
 * @param size what the queue holds
 * @param target its share of a full cache, or the whole capacity if it has no fixed share
 */
public record QueueOccupancy(long size, long target) {}
