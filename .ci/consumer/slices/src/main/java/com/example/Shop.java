package com.example;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;

@SpringBootApplication
public class Shop {}

/** No slice includes this. */
@Configuration(proxyBeanMethods = false)
@EnableCaching
class Caching {}
