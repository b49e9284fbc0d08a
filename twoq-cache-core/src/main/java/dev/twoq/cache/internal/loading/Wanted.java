package dev.twoq.cache.internal.loading;

/**
 * A key that has missed.
 *
 * @param refresh whether the key still has a value, which this caller is to reload
 */
public record Wanted<K>(K key, int hash, boolean refresh) {}
