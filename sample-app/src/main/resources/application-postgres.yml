# Two instances in one JVM, which need only a PostgreSQL 15 or later. They create three tables in it.
# Give its address with --spring.datasource.url=jdbc:postgresql://127.0.0.1/shop?user=shop
twoq:
  cluster:
    mode: invalidate
    transport: postgres
sample:
  traffic: false
  second-port: 8081
spring:
  sql:
    init:
      mode: always
