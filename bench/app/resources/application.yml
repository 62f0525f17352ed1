mybatis:
  mapper-locations: classpath:mapper/*.xml
