<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="shop.OrderMapper">
  <resultMap id="orderWithLines" type="Order">
    <id property="id" column="id"/>
    <result property="customer" column="customer"/>
    <collection property="lines" ofType="OrderLine">
      <id property="sku" column="sku"/>
      <result property="quantity" column="quantity"/>
    </collection>
  </resultMap>

  <select id="findById" resultMap="orderWithLines">
    select o.id, o.customer, l.sku, l.quantity
    from shop_order o left join shop_order_line l on l.order_id = o.id
    where o.id = #{id}
    order by l.sku
  </select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into shop_order (customer) values (#{customer})
  </insert>

  <insert id="insertLines">
    insert into shop_order_line (order_id, sku, quantity) values
    <foreach collection="lines" item="line" separator=",">(#{orderId}, #{line.sku}, #{line.quantity})</foreach>
  </insert>
</mapper>
