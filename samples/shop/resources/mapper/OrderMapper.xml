<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="shop.OrderMapper">
  <resultMap id="orderWithLines" type="OrderWithLines" autoMapping="true">
    <id property="id" column="id"/>
    <collection property="lines" ofType="OrderLine" autoMapping="true">
      <id property="sku" column="sku"/>
    </collection>
  </resultMap>

  <select id="findWithLines" resultMap="orderWithLines">
    select o.*, l.*
    from shop_order o left join shop_order_line l on l.order_id = o.id
    where o.id = #{id}
    order by l.sku
  </select>
</mapper>
