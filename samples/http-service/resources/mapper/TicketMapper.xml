<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="helpdesk.TicketMapper">
  <select id="search" resultType="Ticket">
    select * from ticket
    <where>
      <if test="status != null">status = #{status}</if>
    </where>
    order by id
  </select>

  <select id="findById" resultType="Ticket">select * from ticket where id = #{id}</select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into ticket (title, status, urgent) values (#{title}, #{status}, #{urgent})
  </insert>

  <update id="close">update ticket set status = 'closed' where id = #{id} and status = 'open'</update>
</mapper>
