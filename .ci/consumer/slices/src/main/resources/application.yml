spring.main.banner-mode: "off"
twoq:
  checks: fail
  hibernate.enabled: true
  cluster: {mode: two-level, namespace: shop}   # no test has a server for it
  defaults: {ttl: 10m, observe: true}
