spring.cache.type: none
twoq:
  cluster: {mode: two-level, namespace: shop, load-wait: 1s}
  defaults.observe: true
  caches:
    products: {size: 4, ttl: 10m, advisor: true}
    quotes: {ttl: 10m, refresh-after: 1m, refresh-executor: applicationTaskExecutor}
    checked: {verify: 100%, verify-limit: 1}
