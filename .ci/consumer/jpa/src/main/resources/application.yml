server.address: 127.0.0.1
spring.jpa:
  open-in-view: false
  properties.hibernate:
    generate_statistics: true
    session.events.log: false
management.endpoints.web.exposure.include: twoq
twoq.checks: fail
