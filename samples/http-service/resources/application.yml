spring:
  datasource:
    url: 'sqlite::memory:'
mybatis:
  configuration:
    map-underscore-to-camel-case: true
    strict: true
