# Adds a service with six caching bugs. The dashboard shows each with its fix.
twoq:
  caches:
    names:
      ttl: 10s
      verify: 20%           # in production, 1% is plenty
      advisor: false
    greetings:
      verify: 20%
      advisor: false
    roles:
      verify: 20%
      advisor: false
sample:
  traffic: false
