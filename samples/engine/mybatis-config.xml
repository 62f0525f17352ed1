<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE configuration PUBLIC "-//mybatis.org//DTD Config 3.0//EN" "https://mybatis.org/dtd/mybatis-3-config.dtd">
<configuration>
  <properties>
    <property name="url" value="sqlite::memory:"/>
  </properties>

  <settings>
    <setting name="mapUnderscoreToCamelCase" value="true"/>
    <setting name="strict" value="true"/>
  </settings>

  <plugins>
    <plugin interceptor="com.example.library.SqlPrinter">
      <property name="prefix" value="  sql>"/>
    </plugin>
  </plugins>

  <environments default="local">
    <environment id="local">
      <transactionManager type="JDBC"/>
      <dataSource type="POOLED">
        <property name="url" value="${url}"/>
      </dataSource>
    </environment>
  </environments>

  <mappers>
    <mapper resource="mapper/BookMapper.xml"/>
  </mappers>
</configuration>
