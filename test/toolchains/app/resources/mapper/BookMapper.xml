<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="com.example.library.BookMapper">
  <select id="findById" resultType="com.example.library.Book">select * from book where id = #{id}</select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into book (title, in_print, isbn, price, added_at, copies)
    values (#{title}, #{inPrint}, #{isbn}, #{price}, #{addedAt}, #{copies})
  </insert>

  <select id="titles" resultType="string">
    select title from book
    <where>
      <if test="inPrint != null">and in_print = #{inPrint}</if>
      <if test="ids != null">and id in (#{ids})</if>
    </where>
    order by title
  </select>
</mapper>
