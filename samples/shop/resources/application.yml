spring:
  datasource:
    # For MariaDB or MySQL, set SPRING_DATASOURCE_URL=mysql://user:password@host/database
    url: 'sqlite::memory:'
  sql:
    init:
      mode: always # runs schema.sql and data.sql on a server too
mybatis:
  mapper-locations: classpath:mapper/**/*.xml
  configuration:
    map-underscore-to-camel-case: true
    strict: true
