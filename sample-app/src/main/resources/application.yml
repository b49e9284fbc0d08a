twoq:
  max-memory: 4MB           # one budget, for every cache without a bound of its own
  defaults:                 # every cache inherits these, field by field
    size: 1200              # entries
    ttl: 1h                 # since the write
    advisor: true           # estimate what other sizes and policies would give
  caches:
    products:               # the same traffic runs through this and the next two
      policy: 2q            # the default
      recent-ratio: 0.25    # the share for keys seen once, which is all that a scan can flush
      ghost-ratio: 0.50     # evicted keys to remember, as a share of the size
    products-adaptive:
      policy: adaptive      # tunes both ratios by itself
    products-lru:
      policy: lru           # for comparison
    quotes:                 # GET /guarantees shows these at work
      sync: true            # concurrent misses share one run
      ttl: 3s
      refresh-after: 1s
      refresh-executor: applicationTaskExecutor   # Boot's own, so that no caller waits
      stale-if-error: 1h    # an expired price is better than none
      advisor: false
    shelf:                  # a JPA catalogue under /books, whose service evicts nothing
      track-tables: true    # an entry goes when a row or table that it was read from is written
      advisor: false
    reviews:                # small values, and slow to load in every other half minute
      max-memory: shared    # in place of the inherited size
      advisor: false
    thumbnails:             # large values, and slow in the other half
      max-memory: shared
      advisor: false

sample:
  traffic: true             # simulated shoppers; off while replaying
  # replay: keys.txt.gz     # a file of product ids, one a line, plain or gzip

server:
  address: 127.0.0.1
  port: 8080

management:
  endpoints:
    web:
      exposure:
        include: twoq, health, metrics, prometheus, caches
  endpoint:
    twoq:
      access: unrestricted  # lets the dashboard retune and clear; secure this in a real service
    health:
      show-details: always
  health:
    redis:
      enabled: false        # only the cluster profile uses Redis, and the service outlives it

spring:
  application:
    name: catalogue
  jpa:
    open-in-view: false
    hibernate:
      ddl-auto: none        # schema.sql makes the tables
  data:
    redis:
      repositories:
        enabled: false
