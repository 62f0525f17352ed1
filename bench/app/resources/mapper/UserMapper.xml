<mapper namespace="bench.UserMapper">
  <sql id="columns">id, name, email, status, age, team_id AS teamId, balance, created_at AS createdAt</sql>

  <select id="byId" resultType="User">SELECT <include refid="columns"/> FROM bench_users WHERE id = #{id}</select>

  <select id="search" resultType="User">
    SELECT <include refid="columns"/> FROM bench_users
    <where>
      team_id IN <foreach collection="teamIds" item="teamId" open="(" separator="," close=")">#{teamId}</foreach>
      <if test="status != null">AND status = #{status}</if>
      <if test="minAge != null">AND age &gt;= #{minAge}</if>
      <if test="maxAge != null">AND age &lt;= #{maxAge}</if>
      <if test="name != null">AND name LIKE #{name}</if>
      <if test="minBalance != null">AND balance &gt;= #{minBalance}</if>
    </where>
    ORDER BY id LIMIT 20
  </select>

  <select id="list" resultType="User">
    SELECT <include refid="columns"/> FROM bench_users WHERE id BETWEEN #{from} AND #{to} ORDER BY id
  </select>

  <resultMap id="customer" type="Customer">
    <id property="id" column="id"/>
    <result property="name" column="name"/>
    <result property="email" column="email"/>
    <collection property="orders" ofType="Order">
      <id property="id" column="orderId"/>
      <result property="sku" column="sku"/>
      <result property="amount" column="amount"/>
      <result property="placedAt" column="placedAt"/>
    </collection>
  </resultMap>

  <select id="nested" resultMap="customer">
    SELECT u.id, u.name, u.email, o.id AS orderId, o.sku, o.amount, o.placed_at AS placedAt
    FROM bench_users u LEFT JOIN bench_orders o ON o.user_id = u.id
    WHERE u.id BETWEEN #{from} AND #{to} ORDER BY u.id, o.id
  </select>

  <select id="purchases" resultType="Purchase">
    SELECT u.name, a.balance, o.sku, o.amount
    FROM bench_users u JOIN bench_accounts a ON a.id = u.id JOIN bench_orders o ON o.user_id = u.id
    WHERE u.id = #{id} ORDER BY o.id
  </select>

  <resultMap id="buyer" type="Buyer">
    <id property="id" column="id"/>
    <result property="name" column="name"/>
    <collection property="lines" column="id" select="linesOf"/>
  </resultMap>

  <select id="buyers" resultMap="buyer">
    SELECT id, name FROM bench_users WHERE id BETWEEN #{from} AND #{to} ORDER BY id
  </select>

  <select id="linesOf" resultType="Line">SELECT id, sku, amount FROM bench_orders WHERE user_id = #{id} ORDER BY id</select>

  <select id="stream" resultType="User">
    SELECT u.* FROM (SELECT <include refid="columns"/> FROM bench_users) u CROSS JOIN bench_accounts LIMIT #{count}
  </select>
</mapper>
