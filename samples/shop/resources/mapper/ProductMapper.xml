<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="shop.ProductMapper">
  <select id="search" resultType="Product">
    select sku, name, price_cents, stock from shop_product
    <where>
      <if test="category != null">and category = #{category}</if>
      <if test="maxPriceCents != null">and price_cents &lt;= #{maxPriceCents}</if>
      <if test="skus != null">and sku in (#{skus})</if>
    </where>
    order by sku
  </select>

  <update id="takeStock">
    update shop_product set stock = stock - #{quantity} where sku = #{sku} and stock >= #{quantity}
  </update>
</mapper>
