spring:
  datasource:
    url: 'sqlite::memory:'
mybatis:
  mapper-locations: classpath:mapper/**/*.xml
  configuration:
    map-underscore-to-camel-case: true
    strict: true
