server:
  address: 127.0.0.1
  port: 0
  shutdown: immediate
spring:
  main.banner-mode: "off"
  cache.type: twoq
  data.redis.host: 127.0.0.1
  security.user: {name: ops, password: secret, roles: OPS}
management:
  endpoints.web.exposure.include: "*"
  endpoint:
    twoq.access: unrestricted
    health.show-details: always
    configprops.show-values: always
twoq:
  checks: fail
  caches:
    com.acme.Book: {policy: lru}
