package dev.twoq.sample;

import java.io.Serializable;

/**
 * It is serializable only for the cluster profile, where Spring's default format for Redis needs
 * that.
 */
public record Product(String id, String name, long priceCents) implements Serializable {}
