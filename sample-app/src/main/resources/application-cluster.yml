# Two instances in one JVM, with one database and a Redis that the first of them starts.
twoq:
  cluster:
    mode: two-level         # or invalidate, to keep the values local

sample:
  traffic: false
  second-port: 8081

spring:
  datasource:
    url: jdbc:h2:mem:catalogue
  data:
    redis:
      host: 127.0.0.1
      port: 6390
