<mapper namespace="bench.LedgerMapper">
  <update id="debit">UPDATE bench_accounts SET balance = balance - #{amount} WHERE id = #{id}</update>
  <update id="credit">UPDATE bench_accounts SET balance = balance + #{amount} WHERE id = #{id}</update>
  <insert id="record">INSERT INTO bench_ledger (from_id, to_id, amount) VALUES (#{fromId}, #{toId}, #{amount})</insert>

  <insert id="insertOne">
    INSERT INTO bench_items (name, qty, price, created_at) VALUES (#{name}, #{qty}, #{price}, #{createdAt})
  </insert>

  <insert id="insertMany">
    INSERT INTO bench_items (name, qty, price, created_at) VALUES
    <foreach collection="items" item="item" separator=",">(#{item.name}, #{item.qty}, #{item.price}, #{item.createdAt})</foreach>
  </insert>
</mapper>
