package dev.twoq.spring.shop;

import java.io.Serializable;

public record Order(long id, long user, int version) implements Serializable {}
