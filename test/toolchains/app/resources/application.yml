spring:
  datasource:
    url: ${DATABASE_URL}
  sql:
    init:
      mode: always
  profiles:
    active: branch
mybatis:
  mapper-locations: classpath:mapper/**/*.xml
  configuration:
    map-underscore-to-camel-case: true
library:
  name: Central Library
  loan-days: 21
