<?xml version="1.0" encoding="UTF-8"?>
<mapper namespace="AccountMapper">
  <select id="findAll" resultType="Account">select name, balance from account order by name</select>

  <update id="withdraw">
    update account set balance = balance - #{amount} where name = #{name} and balance >= #{amount}
  </update>

  <update id="deposit">update account set balance = balance + #{amount} where name = #{name}</update>
</mapper>
