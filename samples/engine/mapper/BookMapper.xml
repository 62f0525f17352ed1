<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="com.example.library.BookMapper">
  <update id="createTable">
    create table books (id integer primary key, title text not null, published_in integer not null, on_loan boolean not null default 0)
  </update>

  <select id="search" resultType="Book">
    select * from books
    <where>
      <if test="since != null">and published_in >= #{since}</if>
      <if test="onLoan != null">and on_loan = #{onLoan}</if>
    </where>
    order by ${orderBy or 'id'}
  </select>
</mapper>
