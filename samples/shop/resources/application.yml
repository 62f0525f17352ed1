spring:
  datasource:
    # For MariaDB or MySQL, set SPRING_DATASOURCE_URL=mysql://user:password@host/database
    url: 'sqlite::memory:'
  flyway:
    enabled: true # applies db/migration before any bean can use the database
    # The database may hold other tables already. The shop's own then start from nothing.
    baseline-on-migrate: true
    baseline-version: 0
logging.level.beanbatis.migrations: warn # info names each migration as it runs
mybatis:
  mapper-locations: classpath:mapper/**/*.xml
  configuration:
    map-underscore-to-camel-case: true
    strict: true
